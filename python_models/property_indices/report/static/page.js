// Draws each chart as it nears the screen, and works the controls. Users' text only ever enters
// the page as a text node.
(() => {
  "use strict";

  document.documentElement.classList.add("js");
  const indices = JSON.parse(document.getElementById("chart-data").textContent);
  const views = indices.map(() => ({ chosen: [], measure: "index_value" }));
  const charts = [...document.querySelectorAll(".chart")];
  // These fit the print rules of report.css.
  const PAPER = {
    headline: { width: 260, height: 130 },
    compare: { width: 680, height: 300 },
    formulas: { width: 325, height: 160 },
    fit: { width: 325, height: 160 },
  };
  const { element } = Tables;
  let printing = false;

  function draw(chart) {
    const number = chart.closest("[data-index]").dataset.index;
    const kind = chart.dataset.chart;
    const size = printing ? PAPER[kind] : { width: chart.clientWidth, height: chart.clientHeight };
    const { data, layout, read } = Charts.figures[kind](indices[number], size, views[number]);
    if (printing) layout.font.size = 9;
    const [first, last] = [Math.max(0, Math.ceil(layout.xaxis.range[0])), indices[number].periods.length - 1];
    const span = { first, last, range: [...layout.xaxis.range], periods: indices[number].names, read };
    Plotly.react(chart, data, layout, { displayModeBar: false });
    const marks = [...data.map(({ meta }) => meta), ...(layout.shapes ?? []).map(({ name }) => name)];
    for (const mark of chart.parentElement.querySelectorAll(".key i")) mark.parentElement.hidden = !marks.includes(mark.className);
    Readouts.follow(chart, span);
  }

  function offerSegments(section) {
    const [index, view] = [indices[section.dataset.index], views[section.dataset.index]];
    const [list, add, confirm, refusal, measure, chart] =
      [".chosen", ".add", ".confirm", ".refusal", ".measure", "[data-chart=compare]"].map((selector) => section.querySelector(selector));
    if (!chart) return;

    function choose(position) {
      const { label } = index.series[position];
      if (view.chosen.some((item) => item.position === position)) {
        refusal.textContent = `${label} is already on the chart.`;
        return;
      }
      if (view.chosen.length === Charts.COLOURS.length) {
        refusal.textContent = `The chart holds ${view.chosen.length} series. Remove one to add ${label}.`;
        return;
      }
      const colour = Charts.COLOURS.find((free) => view.chosen.every((item) => item.colour !== free));
      view.chosen.push({ position, colour });
      tabulate(position);
    }

    function chip(item) {
      const series = index.series[item.position];
      const { label, base } = series;
      const reason = view.measure === "index_value_sa" && series.seasonal_note;
      const form = view.measure === "index_value" ? "" : `, ${reason || measure.selectedOptions[0].text.toLowerCase()}`;
      const swatch = element("i");
      swatch.style.borderColor = item.colour;
      const made = element("li", {}, swatch, element("bdi", {}, label), ` (${base} = 100${form})`);
      if (view.chosen.length > 1) {
        const onclick = () => {
          update(() => view.chosen.splice(view.chosen.indexOf(item), 1));
          add.focus();
        };
        made.append(element("button", { ariaLabel: `Remove ${label}`, onclick }, "×"));
      }
      const benchmarks = Charts.benchmarksOf(series, view.measure).map(({ name, dash }) => {
        const sample = element("i");
        sample.style.borderTop = `2px ${dash === "dot" ? "dotted" : "dashed"} ${item.colour}`;
        return element("li", { className: "benchmark" }, sample, element("bdi", {}, name), " (rescaled)");
      });
      return [made, ...benchmarks];
    }

    function update(change) {
      refusal.textContent = "";
      change();
      list.replaceChildren(...view.chosen.flatMap(chip));
      draw(chart);
    }

    const offered = [...index.series.keys()].filter((position) => index.series[position].index_value.length);
    const tabulate = Tables.offerFigures(section.querySelector(".numbers"), index, offered);
    choose(offered[0]);
    list.replaceChildren(...view.chosen.flatMap(chip));
    add?.append(...offered.map((position) => new Option(index.series[position].label, position)));
    if (add) {
      const take = () => {
        if (add.value) update(() => choose(Number(add.value)));
        add.value = "";
        confirm.hidden = true;
      };
      // Each letter or arrow changes a closed list's choice, so those wait for Enter or the button.
      let isTyping = false;
      add.addEventListener("keydown", ({ key }) => {
        isTyping = key !== "Enter";
        if (key === "Enter" && add.value) setTimeout(take);
      });
      add.addEventListener("pointerdown", () => (isTyping = false));
      add.addEventListener("blur", () => (isTyping = false));
      add.addEventListener("change", () => (isTyping ? (confirm.hidden = !add.value) : take()));
      confirm.addEventListener("click", () => {
        take();
        add.focus();
      });
    }
    measure?.addEventListener("change", () => update(() => (view.measure = measure.value)));
  }

  document.querySelectorAll("section.index").forEach(offerSegments);
  Tables.start();

  const near = new Set();
  function refresh() {
    if (printing) return;
    for (const chart of near) if (chart.layout?.width !== chart.clientWidth) draw(chart);
  }
  const watcher = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) near[isIntersecting ? "add" : "delete"](target);
    refresh();
  }, { rootMargin: "300px" });
  charts.forEach((chart) => watcher.observe(chart));
  addEventListener("resize", refresh);
  // The keyboard can reach a chart before the screen does.
  charts.forEach((chart) => chart.addEventListener("focus", () => chart.layout || draw(chart)));
  document.querySelectorAll(".places").forEach(Readouts.followMaps);

  let opened = [];
  addEventListener("beforeprint", () => {
    printing = true;
    opened = [...document.querySelectorAll("details:not([open], .stays-folded)")];
    opened.forEach((details) => (details.open = true));
    Tables.unstack();
    charts.forEach(draw);
  });
  addEventListener("afterprint", () => {
    printing = false;
    opened.forEach((details) => (details.open = false));
    Tables.fit();
    refresh();
  });
})();
