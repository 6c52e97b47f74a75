// The scatter plot: any two expressions, coloured by a third, with limits as triangles.

import { byId, element, formatCount } from "../common/dom.js";
import { allRows, rowName, values } from "../common/rows.js";
import { drawClasses } from "../plots/classes.js";
import { extremes } from "../plots/limits.js";
import { TOUCH, addTooltip, colour, dataSource, field, figure, isNarrow, range } from "../plots/style.js";
import { useRoundTicks } from "../plots/ticks.js";
import { colours } from "./colours.js";

// By the side on which the true value lies, across and up.
const POINTERS = { "-1,0": "◁", "1,0": "▷", "0,-1": "▽", "0,1": "△", "-1,-1": "◺", "1,-1": "◿", "-1,1": "◸", "1,1": "◹" };

// A category's sources are spread across its width, the same way each time.
const spreadOut = (axis, row, step) => axis.at[row] + (axis.categories ? (((row * step) % 1) - 0.5) * 0.6 : 0);

function paddedRange({ categories, log }, numbers) {
  if (categories) return range(-0.6, categories.length - 0.4);
  const [low, high] = numbers.length ? extremes(log ? numbers.map(Math.log) : numbers) : [0, 1];
  const margin = 0.05 * (high - low || Math.abs(high) || 1);
  return range(...[low - margin, high + margin].map((end) => (log ? Math.exp(end) : end)));
}

function setTicks(axis, bounds, { categories, log }, gap) {
  if (categories) {
    axis.ticker = new Bokeh.FixedTicker({ ticks: categories.map((_, i) => i) });
    axis.major_label_overrides = new Map(categories.map((word, i) => [i, word]));
  } else if (log && bounds.start > 1e-5 && bounds.end < 1e6) useRoundTicks(axis, bounds, { gap });
}

function limitKey(x, y, rows) {
  const sides = new Set(rows.map((row) => `${x.bound[row] || 0},${y.bound[row] || 0}`));
  const said = (side, axis) => side !== "0" && `${side === "1" ? "lower" : "upper"} limit in ${axis}`;
  return Object.entries(POINTERS).filter(([key]) => sides.has(key)).map(([key, pointer]) => {
    const words = key.split(",").map((side, i) => said(side, "xy"[i])).filter(Boolean);
    return element("li", {}, element("span", { "aria-hidden": "true" }, pointer), `3σ ${words.join(", ")}`);
  });
}

function addErrorBars(plot, x, y, { rows, xs, ys, inks }) {
  const ends = ({ error, log }, places, sign) =>
    places.map((at, i) => Math.max(at + sign * (error[rows[i]] ?? 0), log ? at / 1e3 : -Infinity));
  const bars = {
    x0: [...ends(x, xs, -1), ...xs],
    x1: [...ends(x, xs, 1), ...xs],
    y0: [...ys, ...ends(y, ys, -1)],
    y1: [...ys, ...ends(y, ys, 1)],
    ink: [...inks, ...inks],
  };
  plot.segment(field("x0"), field("y0"), field("x1"), field("y1"), { source: dataSource("error-bars", bars), line_color: field("ink"), line_alpha: 0.45 });
}

function describePoints({ x, y, rows: passing }, rows) {
  const lost = passing.length - rows.length;
  const unsure = rows.filter((row) => values.qf[row] < 2).length;
  const nearby = /\bL\(|distance_mpc/.test(`${x.text} ${y.text}`) && rows.filter((row) => /distance_uncertain/.test(values.observable_flags?.[row])).length;
  byId("plotted").textContent =
    `${formatCount(rows.length)} of ${formatCount(allRows.length)} sources are plotted` +
    (passing.length < allRows.length ? `; the filter leaves out ${formatCount(allRows.length - passing.length)}` : "") +
    (lost ? `; ${formatCount(lost)} lack${lost === 1 ? "s" : ""} a${x.log || y.log ? " plottable" : ""} value.` : ".") +
    (unsure ? ` Of those plotted, ${formatCount(unsure)} ${unsure === 1 ? "has" : "have"} no reliable redshift.` : "") +
    (nearby ? ` For ${formatCount(nearby)} at z < 0.01, the redshift gives a poor distance.` : "");
}

function addClasses(plot) {
  const { widths, strengths } = window.ideosShared.diagram;
  const { x_range, y_range } = plot;
  x_range.setv({ start: Math.min(x_range.start, 0.02), end: Math.max(x_range.end, 1.2) });
  y_range.setv({ start: Math.min(y_range.start, -3), end: Math.max(y_range.end, 0.5) });
  for (const bounds of [x_range, y_range]) bounds.setv({ reset_start: bounds.start, reset_end: bounds.end });
  drawClasses(plot, widths, strengths);
}

// view: { x, y, c, rows, errors, filter }, with coordinates for each axis.
// Calls on.point(row) and on.pick(rows). Returns show(rows) too.
export function scatterLayout(host, view, on) {
  const { x, y, c } = view;
  const rows = view.rows.filter((row) => x.at[row] != null && y.at[row] != null);
  const [xs, ys] = [rows.map((row) => spreadOut(x, row, 0.618034)), rows.map((row) => spreadOut(y, row, 0.754878))];
  const narrow = isNarrow(host);
  const plot = figure({
    name: "scatter",
    zoom: "both",
    toolbar_location: "above",
    toolbar_inner: false,
    height: narrow ? 380 : 520,
    x_range: paddedRange(x, xs),
    y_range: paddedRange(y, ys),
    x_axis_type: x.log ? "log" : "linear",
    y_axis_type: y.log ? "log" : "linear",
    x_axis_label: x.label,
    y_axis_label: y.label,
  });
  plot.ygrid.visible = false;
  if (x.text === "ew_6_2_local" && y.text === "s_9_7") addClasses(plot);
  setTicks(plot.xaxes[0], plot.x_range, x, narrow ? 0.17 : 0.09);
  setTicks(plot.yaxes[0], plot.y_range, y, 0.09);

  const { inks, key } = colours(c, rows);
  if (view.errors) addErrorBars(plot, x, y, { rows, xs, ys, inks });
  const isLimit = (row) => x.bound[row] || y.bound[row];
  const size = (rows.length > 10000 ? 2.5 : rows.length > 1000 ? 4.5 : 7.5) * (narrow ? 0.8 : 1);
  const points = dataSource("points", {
    x: xs,
    y: ys,
    name: rows.map(rowName),
    ink: inks,
    marker: rows.map((row) => (isLimit(row) ? "triangle" : "circle")),
    // A triangle points to where the true value lies.
    angle: rows.map((row) => Math.atan2(-x.bound[row] || 0, y.bound[row] || 0)),
    solid: rows.map((row) => (isLimit(row) ? 0.12 : 0.85)),
  });
  const renderer = plot.scatter(field("x"), field("y"), {
    source: points,
    size,
    marker: field("marker"),
    angle: field("angle"),
    fill_color: field("ink"),
    fill_alpha: field("solid"),
    line_color: field("ink"),
    line_alpha: 0.85,
    selection_fill_alpha: 1,
    selection_line_color: colour("ink"),
    nonselection_fill_alpha: 0.15,
    nonselection_line_alpha: 0.55,
  });
  addTooltip(plot, [renderer], "@name", {
    limit: 1,
    callback: { execute: (_, { index }) => index.indices.length && on.point(rows[index.indices[0]]) },
  });
  const lasso = new Bokeh.LassoSelectTool({ renderers: [renderer], continuous: false });
  plot.add_tools(lasso, new Bokeh.TapTool({ renderers: [renderer], visible: false }));
  plot.toolbar.setv({ autohide: false, active_drag: TOUCH ? null : lasso });

  let showing = false;
  points.selected.properties.indices.change.connect(() => {
    if (!showing) on.pick(Array.from(points.selected.indices, (index) => rows[index]));
  });
  function show(picked) {
    const chosen = new Set(picked);
    showing = true;
    points.selected.indices = rows.flatMap((row, index) => (chosen.has(row) ? [index] : []));
    showing = false;
  }
  const remarks = [view.errors && "Bars: 1σ", view.filter && `Only ${view.filter}`].filter(Boolean);
  byId("scatter-key").replaceChildren(...key, ...limitKey(x, y, rows), ...remarks.map((text) => element("li", {}, text)));
  describePoints(view, rows);
  return { layout: plot, show };
}
