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

  function followMap(map) {
    const readout = map.parentElement.querySelector(".readout");
    const collator = new Intl.Collator("en", { numeric: true });
    const areas = [...map.querySelectorAll("use[fill]")].sort((a, b) => collator.compare(a.textContent, b.textContent));
    let place = -1;
    function show(next) {
      areas[place]?.classList.remove("picked");
      place = within(next, 0, areas.length - 1);
      areas[place].classList.add("picked");
      readout.textContent = areas[place].textContent;
    }
    onKeys(map, (step) => show(place + step));
    areas.forEach((area, at) => area.addEventListener("pointerdown", () => show(at)));
  }

  return { follow, followMap };
})();
