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
    headline: { width: 325, height: 130 },
    compare: { width: 680, height: 300 },
    formulas: { width: 325, height: 160 },
    fit: { width: 325, height: 160 },
  };
  let printing = false;

  function draw(chart) {
    const number = chart.closest("[data-index]").dataset.index;
    const kind = chart.dataset.chart;
    const size = printing ? PAPER[kind] : { width: chart.clientWidth, height: chart.clientHeight };
    const { data, layout } = Charts.figures[kind](indices[number], size, views[number]);
    if (printing) layout.font.size = 9;
    Plotly.react(chart, data, layout, { displayModeBar: false });
  }

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  function offerSegments(section) {
    const [index, view] = [indices[section.dataset.index], views[section.dataset.index]];
    const [list, add, measure, chart] = [".chosen", ".add", ".measure", "[data-chart=compare]"]
      .map((selector) => section.querySelector(selector));
    if (!chart) return;

    function choose(position) {
      if (view.chosen.some((item) => item.position === position)) return;
      if (view.chosen.length === Charts.COLOURS.length) view.chosen.splice(1, 1);
      const colour = Charts.COLOURS.find((free) => view.chosen.every((item) => item.colour !== free));
      view.chosen.push({ position, colour });
    }

    function chip(item) {
      const { label, base } = index.series[item.position];
      const form = view.measure === "index_value" ? "" : `, ${measure.selectedOptions[0].text.toLowerCase()}`;
      const swatch = element("i");
      swatch.style.borderColor = item.colour;
      const made = element("li", {}, swatch, element("bdi", {}, label), ` (${base} = 100${form})`);
      if (view.chosen.length > 1) {
        const onclick = () => update(() => view.chosen.splice(view.chosen.indexOf(item), 1));
        made.append(element("button", { ariaLabel: `Remove ${label}`, onclick }, "×"));
      }
      return made;
    }

    function update(change) {
      change();
      list.replaceChildren(...view.chosen.map(chip));
      draw(chart);
    }

    const offered = [...index.series.keys()].filter((position) => index.series[position].index_value.length);
    choose(offered[0]);
    list.replaceChildren(...view.chosen.map(chip));
    add?.append(...offered.map((position) => new Option(index.series[position].label, position)));
    add?.addEventListener("change", () => {
      if (add.value) update(() => choose(Number(add.value)));
      add.value = "";
    });
    measure?.addEventListener("change", () => update(() => (view.measure = measure.value)));
  }

  function sortBy(heading) {
    const body = heading.closest("table").tBodies[0];
    const isText = heading.classList.contains("text");
    const was = heading.getAttribute("aria-sort");
    const ascending = was ? was === "descending" : isText;
    for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", ascending ? "ascending" : "descending");
    const collator = new Intl.Collator("en", { numeric: true });
    const order = (a, b) => (isText || Number.isNaN(a - b) ? collator.compare(a, b) : a - b);
    const keyed = [...body.rows].map((row) => {
      const cell = row.cells[heading.cellIndex];
      return { row, key: cell.dataset.sort ?? cell.textContent };
    });
    // A missing figure comes last in either direction.
    keyed.sort((a, b) => (a.key === "") - (b.key === "") || order(a.key, b.key) * (ascending ? 1 : -1));
    body.append(...keyed.map(({ row }) => row));
  }

  document.querySelectorAll("section.index").forEach(offerSegments);
  for (const heading of document.querySelectorAll(".sortable thead th")) {
    heading.append(element("button", { onclick: () => sortBy(heading) }, ...heading.childNodes));
  }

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

  let opened = [];
  addEventListener("beforeprint", () => {
    printing = true;
    opened = [...document.querySelectorAll("details:not([open])")];
    opened.forEach((details) => (details.open = true));
    charts.forEach(draw);
  });
  addEventListener("afterprint", () => {
    printing = false;
    opened.forEach((details) => (details.open = false));
    refresh();
  });
})();
