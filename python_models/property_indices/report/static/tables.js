// Sorts the tables, fits them to a phone, and gives any series as a table and a file.
const Tables = (() => {
  "use strict";

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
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
      return { row, key: cell.dataset.sort ?? cell.textContent, period: (!isText && row.dataset.period) || "" };
    });
    // Figures are ranked only within one period: the table's own, then the others, newest first.
    // A missing figure comes last in either direction.
    keyed.sort((a, b) => (a.period !== "") - (b.period !== "") || collator.compare(b.period, a.period)
      || (a.key === "") - (b.key === "") || order(a.key, b.key) * (ascending ? 1 : -1));
    body.append(...keyed.map(({ row }) => row));
  }

  const unstack = () => document.querySelectorAll("table.stacked").forEach((table) => table.classList.remove("stacked"));

  // A figure that is cut at the screen's edge reads as another, so a table too wide is stacked.
  function fit() {
    unstack();
    const tooWide = [...document.querySelectorAll("table")]
      .filter((table) => table.tHead && table.offsetWidth > table.parentElement.clientWidth + 1);
    for (const table of tooWide) {
      const labels = [...table.tHead.rows[0].cells].map((cell) => (cell.querySelector("button") ?? cell).textContent);
      for (const cell of table.querySelectorAll("td")) cell.dataset.label = labels[cell.cellIndex] ?? "";
      table.classList.add("stacked");
    }
  }

  // Newest first. A column with nothing in it is left out.
  function figuresOf(index, series, periods) {
    const points = Charts.pointsOf(index, series, "index_value");
    const other = (measure) => Charts.pointsOf(index, series, measure).map((point) => point.y);
    const columns = [
      { name: "Period", values: points.map((point) => periods[point.x]) },
      { name: `Index (${series.base} = 100)`, places: 1, values: points.map((point) => point.y) },
      { name: "95% low", places: 1, values: points.map((point) => point.low) },
      { name: "95% high", places: 1, values: points.map((point) => point.high) },
      { name: "Seasonally adjusted", places: 1, values: other("index_value_sa") },
      { name: "In real terms", places: 1, values: other("index_value_real") },
      { name: index.counted.replace(/./, (letter) => letter.toUpperCase()), places: 0, values: points.map((point) => point.count) },
      { name: "Notes", values: points.map((point) => [Charts.marksOf(point), point.note].filter(Boolean).join(". ") || null) },
    ];
    return columns.filter(({ values }) => values.some(Charts.known));
  }

  function tableOf(columns) {
    const kind = ({ places }) => (places === undefined ? "text" : "");
    const shown = (value, { places }) =>
      places === undefined ? value ?? "" : Charts.known(value) ? Charts.fixed(value, places) : "–";
    const rows = columns[0].values.map((period, at) => element("tr", {},
      element("th", { scope: "row", className: "text whole" }, period),
      ...columns.slice(1).map((column) => element("td", { className: kind(column) }, shown(column.values[at], column)))));
    const headings = columns.map((column) => element("th", { className: kind(column) }, column.name));
    return element("table", {}, element("thead", {}, element("tr", {}, ...headings)), element("tbody", {}, ...rows.reverse()));
  }

  function download(index, series) {
    // A spreadsheet would run a text that starts as a formula does.
    const text = (value) => `"${value.replace(/^(\s*[=+\-@]|[\t\r])/, "'$1").replaceAll('"', '""')}"`;
    const cell = (value) => (typeof value === "string" ? text(value) : value ?? "");
    const columns = figuresOf(index, series, index.periods);
    const label = series.label + index.caveat;
    const lines = [
      ["Index id", "Series", ...columns.map(({ name }) => name)],
      ...columns[0].values.map((_, at) => [index.id, label, ...columns.map(({ values }) => values[at])]),
    ].map((cells) => `${cells.map(cell).join(",")}\r\n`);
    const href = URL.createObjectURL(new Blob(["\ufeff", ...lines], { type: "text/csv" }));
    const name = `${index.id} ${series.label}`.replace(/[^\p{L}\p{N}_-]+/gu, "_").slice(0, 100);
    element("a", { href, download: `${name}.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  // `offered` lists the positions of the series that have a value. Returns a function that chooses one.
  function offerFigures(details, index, offered) {
    const [choice, place] = [".tabled", ".scroll"].map((selector) => details.querySelector(selector));
    const show = () => {
      place.replaceChildren(tableOf(figuresOf(index, index.series[choice.value], index.names)));
      fit();
    };
    choice.append(...offered.map((position) => new Option(index.series[position].label, position)));
    choice.addEventListener("change", show);
    details.addEventListener("toggle", () => details.open && show());
    details.querySelector(".download").addEventListener("click", () => download(index, index.series[choice.value]));
    return (position) => {
      choice.value = position;
      if (details.open) show();
    };
  }

  function start() {
    for (const heading of document.querySelectorAll(".sortable thead th")) {
      // On paper, a heading repeats on each page only if it is plain text.
      const printed = element("span", { className: "on-paper" }, heading.textContent);
      heading.append(element("button", { onclick: () => sortBy(heading) }, ...heading.childNodes), printed);
    }
    fit();
    let width = innerWidth;
    addEventListener("resize", () => width === innerWidth || ((width = innerWidth), fit()));
    addEventListener("toggle", ({ target }) => target.open && !matchMedia("print").matches && fit(), true);
  }

  return { element, fit, offerFigures, start, unstack };
})();
