// The scatter plot: any two columns, coloured by a third, with upper limits as triangles.

import { byId, element, formatCount } from "../common/dom.js";
import { allRows, rowName, values } from "../common/rows.js";
import { drawClasses } from "../plots/classes.js";
import { extremes } from "../plots/limits.js";
import { TOUCH, addTooltip, colour, dataSource, field, figure, isNarrow, range, swatch } from "../plots/style.js";
import { useRoundTicks } from "../plots/ticks.js";
import { coordinates } from "./columns.js";

export const INKS = ["blue", "orange", "green", "red", "purple", "sky", "ink", "caution", "muted", "grey"];
const categoryInk = (place) => INKS[place % (INKS.length - 1)]; // grey stands for no value
const VIRIDIS = ["#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30"];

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

// A colour for each row, and the key to them.
function colours(axis, rows) {
  const [grey, key] = [colour("grey"), []];
  const entry = (ink, text) => element("li", {}, swatch(ink, "dot"), text);
  const blue = colour("blue");
  let inkOf = () => blue;
  if (axis?.categories) {
    const inks = axis.categories.map((_, i) => colour(categoryInk(i)));
    key.push(...axis.categories.map((word, i) => entry(categoryInk(i), word)));
    inkOf = (row) => inks[axis.at[row]] ?? grey;
  } else if (axis) {
    const known = (row) => axis.at[row] != null && !axis.limit[row];
    const sorted = rows.filter(known).map((row) => axis.at[row]).sort((a, b) => a - b);
    const [low, high] = [0.02, 0.98].map((share) => sorted[Math.floor(share * sorted.length)]);
    const scale = axis.log ? Math.log : (value) => value;
    const step = (value) => Math.floor((VIRIDIS.length * (scale(value) - scale(low))) / (scale(high) - scale(low) || 1));
    inkOf = (row) => (known(row) ? VIRIDIS[Math.min(Math.max(step(axis.at[row]), 0), VIRIDIS.length - 1)] : grey);
    const bar = element("span", { class: "ramp" }, ...VIRIDIS.map((ink) => element("span", { style: `background: ${ink}` })));
    const short = (value) => String(Number(value.toPrecision(2)));
    if (sorted.length) key.push(element("li", {}, element("b", {}, axis.label), short(low), bar, short(high)));
  }
  const inks = rows.map(inkOf);
  if (inks.includes(grey)) key.push(entry("grey", axis.limit.includes(true) ? "no value, or a limit" : "no value"));
  return { inks, key };
}

function addClasses(plot) {
  const { widths, strengths } = window.ideosShared.diagram;
  const { x_range, y_range } = plot;
  x_range.setv({ start: Math.min(x_range.start, 0.02), end: Math.max(x_range.end, 1.2) });
  y_range.setv({ start: Math.min(y_range.start, -3), end: Math.max(y_range.end, 0.5) });
  for (const bounds of [x_range, y_range]) bounds.setv({ reset_start: bounds.start, reset_end: bounds.end });
  drawClasses(plot, widths, strengths);
}

// view: { x, y, c, xlog, ylog, clog }. Calls on.point(row) and on.pick(rows). Returns show(rows) too.
export function scatterLayout(host, view, on) {
  const [x, y, c] = ["x", "y", "c"].map((key) => view[key] && coordinates(view[key], view[`${key}log`]));
  const rows = allRows.filter((row) => x.at[row] != null && y.at[row] != null);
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
  if (view.x === "ew_6_2_local" && view.y === "s_9_7") addClasses(plot);
  setTicks(plot.xaxes[0], plot.x_range, x, narrow ? 0.17 : 0.09);
  setTicks(plot.yaxes[0], plot.y_range, y, 0.09);

  const { inks, key } = colours(c, rows);
  const isLimit = (row) => x.limit[row] || y.limit[row];
  const size = (rows.length > 10000 ? 2.5 : rows.length > 1000 ? 4.5 : 7.5) * (narrow ? 0.8 : 1);
  const points = dataSource("points", {
    x: xs,
    y: ys,
    name: rows.map(rowName),
    ink: inks,
    marker: rows.map((row) => (isLimit(row) ? "triangle" : "circle")),
    // A triangle points to where the true value lies: left, down, or between the two.
    angle: rows.map((row) => Math.PI * (y.limit[row] ? (x.limit[row] ? 0.75 : 1) : 0.5)),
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
  if (rows.some(isLimit)) key.push(element("li", {}, element("span", { "aria-hidden": "true" }, "◁"), "3σ upper limit"));
  byId("scatter-key").replaceChildren(...key);
  const [shown, lost] = [rows.length, allRows.length - rows.length];
  const why = `${formatCount(lost)} lack${lost === 1 ? "s" : ""} a${x.log || y.log ? " plottable" : ""} value`;
  const unsure = rows.filter((row) => values.qf[row] < 2).length;
  byId("plotted").textContent =
    `${formatCount(shown)} of ${formatCount(allRows.length)} sources are plotted${lost ? `; ${why}` : ""}.` +
    (unsure ? ` Of those plotted, ${formatCount(unsure)} ${unsure === 1 ? "has" : "have"} no reliable redshift.` : "");
  return { layout: plot, show };
}
