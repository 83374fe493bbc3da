// Turns the embedded data into Plotly figures. The x axis counts an index's periods from 0.
const Charts = (() => {
  "use strict";

  const COLOURS = ["#1b4f7c", "#2a8a7e", "#b5483a", "#c49a1a", "#8a5fa8", "#5aa2d6", "#6b7a2f", "#555555"];
  const SOFT = "#5b6673";
  const THIN = ["carried", "widened", "combined", "imputed"];

  // Plotly reads tags and entities in its texts.
  const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const known = (value) => value !== null && value !== undefined;
  const fixed = (value, places) =>
    value.toLocaleString("en", { minimumFractionDigits: places, maximumFractionDigits: places });

  // A hover label doesn't wrap by itself.
  const wrapped = (text) => (text.match(/\S.{0,39}(?=\s|$)|\S{40}/gu) ?? []).map(plain).join("<br>");

  function unpack(steps, scale = 10) {
    let total = 0;
    return steps.map((step) => (step === null ? null : (total += step) / scale));
  }

  function pointsOf(index, series, measure) {
    const values = unpack(series[measure]);
    const [lows, highs] = [series.ci_low, series.ci_high].map((steps) =>
      measure === "index_value" ? unpack(steps) : []);
    return series.state.map((state, i) => {
      const [status, statusText, provisional, note, quality] = index.states[state];
      return {
        x: series.first + i, y: values[i] ?? null, low: lows[i], high: highs[i],
        count: series.observations[i], status, statusText, provisional, note, quality,
      };
    });
  }

  const marksOf = (point) => [
    point.statusText, point.provisional && "provisional",
    ["poor", "fair"].includes(point.quality) && `${point.quality} quality`,
  ].filter(Boolean).join(", ");

  // What a pointer would show, as one line of plain text.
  function spoken(index, series, point) {
    return [
      `${index.series.length > 1 ? `${series.label}: ` : ""}${known(point.y) ? fixed(point.y, 1) : "–"}`,
      known(point.low) && known(point.high) && `95% interval ${fixed(point.low, 1)} to ${fixed(point.high, 1)}`,
      known(point.count) && `${index.counted}: ${fixed(point.count, 0)}`,
      marksOf(point), point.note,
    ].filter(Boolean).join(" · ");
  }

  function hoverText(index, series, point) {
    return [
      index.series.length > 1 && wrapped(series.label),
      `${index.names[point.x]}${known(point.y) ? `: <b>${fixed(point.y, 1)}</b>` : ""}`,
      known(point.low) && known(point.high) &&
        `95% interval ${fixed(point.low, 1)} to ${fixed(point.high, 1)}`,
      known(point.count) && `${index.counted}: ${fixed(point.count, 0)}`,
      marksOf(point),
      point.note && wrapped(point.note),
    ].filter(Boolean).join("<br>");
  }

  function runsOf(points, belongs) {
    const runs = [];
    points.forEach((point, i) => {
      if (!belongs(point)) return;
      if (i === 0 || !belongs(points[i - 1])) runs.push([]);
      runs.at(-1).push(point);
    });
    return runs;
  }

  // One polygon for each unbroken run, so that the band never bridges a gap.
  function band(points, colour) {
    const corners = runsOf(points, (p) => known(p.low) && known(p.high)).flatMap((run) => {
      if (run.length === 1) run = [-0.15, 0.15].map((shift) => ({ ...run[0], x: run[0].x + shift }));
      return [...run.map((p) => [p.x, p.high]), ...run.reverse().map((p) => [p.x, p.low]), [null, null]];
    });
    return {
      meta: "interval", x: corners.map(([x]) => x), y: corners.map(([, y]) => y), mode: "lines",
      fill: "toself", fillcolor: `${colour}2b`, line: { width: 0 }, hoverinfo: "skip",
    };
  }

  // A value between two gaps has no line to show it, so it gets a dot, as does the latest.
  function line(x, y, hovertext, colour, style = {}) {
    const last = y.findLastIndex(known);
    const dotted = (i) => i === last || (!known(y[i - 1]) && !known(y[i + 1]));
    return {
      meta: "line", x, y, hovertext, hoverinfo: "text", mode: "lines+markers", connectgaps: false,
      line: { color: colour, width: 1.8, ...style },
      marker: { color: colour, size: y.map((_, i) => (dotted(i) ? 5 : 0)), opacity: 1, line: { width: 0 } },
    };
  }

  function marks(meta, points, symbol, colour, size) {
    return {
      meta, x: points.map((p) => p.x), y: points.map((p) => p.y), mode: "markers", hoverinfo: "skip",
      marker: { symbol, size, color: "#fff", line: { color: colour, width: 1.2 } },
    };
  }

  function ticks({ periods, names }, from, width) {
    const room = Math.max(2, Math.floor(width / 75));
    const all = periods.map((label, x) => ({ x, label })).slice(from);
    const years = all.filter(({ label }) => /^\d{4}(-01|-Q1|-S1)?$/.test(label))
      .map(({ x, label }) => ({ x, label: label.slice(0, 4) }));
    const step = [1, 2, 5, 10, 20, 50, 100].find((size) => years.length / size <= room * 1.3);
    const shown = years.length >= 3
      ? years.filter(({ label }) => label % step === 0)
      : all.filter((_, i) => i % Math.ceil(all.length / room) === 0)
        .map(({ x }) => ({ x, label: names[x].replace(/^(\p{L}{3})\p{L}+/u, "$1") }));
    return { tickvals: shown.map(({ x }) => x), ticktext: shown.map(({ label }) => label) };
  }

  // The axis starts at the first value: a few stray early records would leave years of blank.
  function layoutOf(index, size, lines) {
    const starts = lines.map(({ x, y }) => x[y.findIndex(known)]).filter(known);
    const from = starts.length ? Math.min(...starts) : 0;
    const pad = Math.max(0.5, (6 * (index.periods.length - from)) / size.width);
    return {
      ...size, showlegend: false, dragmode: false, hovermode: "closest",
      margin: { l: 40, r: 14, t: 8, b: 24 },
      font: { family: getComputedStyle(document.body).fontFamily, size: 11, color: SOFT },
      hoverlabel: { bgcolor: "#fff", bordercolor: "#b4bbc4", align: "left", font: { color: "#1d2733", size: 11 } },
      xaxis: {
        ...ticks(index, from, size.width), tickangle: 0,
        range: [from - pad, index.periods.length - 1 + pad],
        fixedrange: true, showgrid: false, zeroline: false, linecolor: "#b4bbc4", ticks: "outside",
        ticklen: 3, tickcolor: "#b4bbc4",
      },
      yaxis: { fixedrange: true, gridcolor: "#e8eaed", zeroline: false, nticks: 6, automargin: true },
    };
  }

  // One very wide interval would flatten the line, so it may run off the chart.
  function rangeOf(points) {
    const values = points.map((p) => p.y).filter(known);
    if (!values.length) return [90, 110];
    const [least, most] = [Math.min(...values), Math.max(...values)];
    const reach = Math.max(most - least, 30);
    const low = Math.max(least - reach, Math.min(least, ...points.map((p) => p.low).filter(known)));
    const high = Math.min(most + reach, Math.max(most, ...points.map((p) => p.high).filter(known)));
    const margin = Math.max((high - low) * 0.09, 1);
    return [low - margin, high + margin];
  }

  // `chosen` lists {position, colour}. Each has its gaps marked in a row along the bottom.
  function seriesFigure(index, chosen, measure, size, others = []) {
    const drawn = chosen.map(({ position, colour }) => {
      const series = index.series[position];
      const points = pointsOf(index, series, measure);
      const texts = points.map((point) => hoverText(index, series, point));
      return { series, colour, points, texts, x: points.map((p) => p.x), y: points.map((p) => p.y) };
    });
    const layout = layoutOf(index, size, drawn);
    const shown = [...drawn.flatMap(({ points }) => points), ...others.flatMap(({ y }) => y.map((one) => ({ y: one })))];
    const [low, high] = (layout.yaxis.range = rangeOf(shown));
    const markSize = Math.max(3.5, Math.min(7, (1.5 * size.width) / index.periods.length));
    const data = drawn.map(({ points, colour }) => band(points, colour));
    data.push(...others);
    for (const { points, x, y, texts, colour } of drawn) {
      const alone = drawn.length === 1;
      data.push(
        line(x, y, texts, colour),
        marks("poor", points.filter((p) => p.quality === "poor"), "square", alone ? "#9c2b1d" : colour, markSize + 2),
        marks("thin", points.filter((p) => THIN.includes(p.status)), "circle", alone ? "#a85a00" : colour, markSize),
        marks("modelled", points.filter((p) => p.status === "modelled"), "diamond", alone ? "#6b4a9b" : colour, markSize),
      );
    }
    drawn.forEach(({ points, texts, colour }, row) => {
      const gaps = points.filter((p) => p.status === "suppressed");
      const y = low + (high - low) * (0.03 + 0.022 * row);
      data.push({
        ...marks("gap", gaps.map((p) => ({ ...p, y })), "x-thin", drawn.length === 1 ? SOFT : colour, markSize - 1.5),
        hoverinfo: "text", hovertext: gaps.map((p) => texts[p.x - points[0].x]),
      });
    });
    const open = drawn.flatMap(({ points }) => points.filter((p) => p.provisional).map((p) => p.x));
    layout.shapes = open.length ? [{
      name: "provisional", type: "rect", layer: "below", yref: "paper", y0: 0, y1: 1,
      x0: Math.min(...open) - 0.5, x1: Math.max(...open) + 0.5, fillcolor: "#fdf1d6", line: { width: 0 },
    }] : [];
    const read = (x) => [
      ...drawn.flatMap(({ series, points }) => points.filter((p) => p.x === x).map((p) => spoken(index, series, p))),
      ...readLines(others)(x),
    ];
    return { data: data.filter((trace) => trace.x.length), layout, drawn, read };
  }

  function headline(index, size) {
    const figure = seriesFigure(index, [{ position: 0, colour: COLOURS[0] }], "index_value", size);
    figure.layout.margin.l = 30;
    figure.layout.yaxis.nticks = 5;
    return figure;
  }

  function compare(index, size, { chosen, measure }) {
    const benchmarks = chosen.flatMap(({ position, colour }) =>
      benchmarksOf(index.series[position], measure).map(({ name, values, dash }) => ({
        ...periodLine(index, `${name}, rescaled to this index (not its own figure)`, unpack(values), 1, colour, { dash, width: 1.3 }),
        meta: "benchmark",
      })));
    const { data, layout, drawn, read } = seriesFigure(index, chosen, measure, size, benchmarks);
    for (const { points, texts, colour } of drawn) {
      data.push({
        meta: "count", type: "bar", yaxis: "y2", x: points.map((p) => p.x), y: points.map((p) => p.count),
        hoverinfo: "text", hovertext: texts,
        marker: { color: colour, opacity: points.map((p) => (p.status === "ok" ? 0.6 : 0.25)) },
      });
    }
    layout.yaxis2 = { ...layout.yaxis, range: undefined, rangemode: "tozero", nticks: 3, domain: [0, 0.17] };
    layout.yaxis.domain = [0.27, 1];
    layout.yaxis.nticks = 8;
    layout.xaxis.anchor = "y2";
    layout.annotations = [{
      text: `Number of ${index.counted}`, xref: "paper", yref: "paper", x: 0, y: 0.18,
      xanchor: "left", yanchor: "bottom", showarrow: false,
    }];
    return { data, layout, read };
  }

  function periodLine(index, name, values, places, colour, style) {
    const texts = values.map((y, x) => (known(y) ? `${wrapped(name)}, ${index.names[x]}: ${fixed(y, places)}` : ""));
    return { ...line(values.map((_, x) => x), values, texts, colour, style), customdata: [name, places] };
  }

  const readLines = (lines) => (x) => lines.filter(({ y }) => known(y[x]))
    .map(({ y, customdata: [name, places] }) => `${name}: ${fixed(y[x], places)}`);

  // A benchmark is scaled to the index as measured, so it goes beside no other form.
  const benchmarksOf = (series, measure) => (measure === "index_value" ? series.benchmarks : [])
    .map((one, number) => ({ ...one, dash: ["dash", "dot", "dashdot"][number % 3] }));

  function formulas(index, size) {
    const data = [["Laspeyres", 1, "dash"], ["Paasche", 2, "dot"], ["Fisher", 0, "solid"]].map(
      ([name, colour, dash]) =>
        periodLine(index, name, unpack(index.formulas[name.toLowerCase()]), 1, COLOURS[colour], { dash, width: 1.5 }));
    return { data, layout: layoutOf(index, size, data), read: readLines(data) };
  }

  function fit(index, size) {
    const data = [periodLine(index, "R²", unpack(index.r_squared, 100), 2, COLOURS[0])];
    const layout = layoutOf(index, size, data);
    layout.yaxis.range = [0, 1.03];
    return { data, layout, read: readLines(data) };
  }

  return { COLOURS, benchmarksOf, fixed, known, marksOf, pointsOf, figures: { headline, compare, formulas, fit } };
})();
