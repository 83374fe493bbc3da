// Gives the values of a chart or a map to the keyboard, to touch and to a screen reader: a line of
// text below it says what is chosen.
const Readouts = (() => {
  "use strict";

  const STEPS = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1, PageUp: -12, PageDown: 12, Home: -Infinity, End: Infinity };
  const within = (place, first, last) => Math.max(first, Math.min(last, place));

  function onKeys(target, move) {
    target.addEventListener("keydown", (event) => {
      if (!(event.key in STEPS) || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      move(STEPS[event.key]);
      target.parentElement.querySelector(".readout").scrollIntoView({ block: "nearest" });
    });
  }

  const states = new WeakMap();

  // Call it after each drawing. `span.read(x)` gives the lines of text for a period.
  function follow(chart, span) {
    if (!states.has(chart)) listen(chart);
    const state = Object.assign(states.get(chart), span);
    if (state.x !== null) state.show(state.x);
  }

  function listen(chart) {
    const readout = chart.parentElement.querySelector(".readout");
    const cursor = Tables.element("i", { className: "cursor", hidden: true });
    chart.after(cursor);
    const area = () => chart.querySelector(".nsewdrag").getBoundingClientRect();
    const state = { x: null };
    state.show = (x) => {
      state.x = within(x, state.first, state.last);
      const lines = state.read(state.x);
      readout.textContent = `${state.periods[state.x]} · ${lines.join("\n") || "no value"}`;
      const [{ left, width }, [from, to]] = [area(), state.range];
      const offset = left - chart.getBoundingClientRect().left + (width * (state.x - from)) / (to - from);
      Object.assign(cursor.style, { left: `${offset}px`, height: `${chart.clientHeight - 24}px` });
      cursor.hidden = false;
    };
    states.set(chart, state);
    onKeys(chart, (step) => state.show(state.x === null && Number.isFinite(step) ? state.last : (state.x ?? 0) + step));
    chart.addEventListener("pointerdown", ({ clientX }) => {
      const [{ left, width }, [from, to]] = [area(), state.range];
      state.show(Math.round(from + ((clientX - left) / width) * (to - from)));
    }, true);
  }

  const collator = new Intl.Collator("en", { numeric: true });
  const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();

  // Returns a function that shows the place that a text names best.
  function followMap(figure) {
    const [map, readout, picked] = ["svg", ".readout", ".picked"].map((selector) => figure.querySelector(selector));
    const places = [...figure.querySelectorAll("[data-name]")].sort((a, b) => collator.compare(a.dataset.name, b.dataset.name));
    const areas = places.filter((place) => place.ownerSVGElement);
    let at = -1;
    function show(place, otherwise = "") {
      at = areas.indexOf(place);
      picked.setAttribute("href", place?.getAttribute("href") ?? "");
      readout.textContent = place ? place.textContent + (at < 0 ? " · not on the map" : "") : otherwise;
    }
    onKeys(map, (step) => show(areas[within(at + step, 0, areas.length - 1)]));
    areas.forEach((area) => area.addEventListener("pointerdown", () => show(area)));
    return (text) => {
      const namesOf = ({ dataset }) => [dataset.name, ...(dataset.also?.split("; ") ?? [])].map(folded);
      const found = (fits) => places.find((place) => namesOf(place).some(fits));
      if (!text) show();
      else show(found((name) => name === text) ?? found((name) => name.includes(text)), "No place of that name has a figure here.");
    };
  }

  function followMaps(group) {
    const finders = [...group.querySelectorAll(".map")].map(followMap);
    const search = group.querySelector(".find");
    const names = new Set([...group.querySelectorAll("[data-name]")].map(({ dataset }) => dataset.name));
    for (const name of [...names].sort(collator.compare)) search.list.append(new Option(name));
    search.addEventListener("input", () => {
      finders.forEach((find) => find(folded(search.value)));
      group.querySelector(".readout").scrollIntoView({ block: "nearest" });
    });
  }

  return { follow, followMaps };
})();
