// The stack of the selection, or one for each class in it: plotted, and to download.

import { byId, element, formatCount, loadScript, releaseUrl } from "../common/dom.js";
import { saveTable } from "../common/formats.js";
import { values } from "../common/rows.js";
import { runsOf } from "../plots/gaps.js";
import { extremes, runningMedian } from "../plots/limits.js";
import { addMarkers } from "../plots/markers.js";
import { mount } from "../plots/mount.js";
import { colour, figure, isNarrow, range, swatch, textStyle } from "../plots/style.js";
import { useRoundTicks } from "../plots/ticks.js";
import { fromFloat16 } from "../plots/unpack.js";
import { categoriesOf, categoryLabel } from "./columns.js";
import { categoryInk } from "./inks.js";
import { stackOf } from "./stack.js";

const SHIFT = 6; // the factor between one stack and the next in the plot
const FEWEST = 0.1; // of a stack's spectra, for a wavelength to be plotted
let restSpectra = null;
let stacked = { by: "", stacks: [] };
let drawStacks = null;
let stackTurn = 0;

async function loadRestSpectra() {
  await loadScript(releaseUrl("scripts/stack.js"));
  const { starts, lengths, flux } = window.ideosStack;
  const [bytes, floats] = [atob(flux), Float32Array.from({ length: 65536 }, (_, bits) => fromFloat16(bits))];
  const all = new Float32Array(bytes.length / 2);
  for (let i = 0; i < all.length; i++) all[i] = floats[bytes.charCodeAt(2 * i) + 256 * bytes.charCodeAt(2 * i + 1)];
  let end = 0;
  return starts.map((start, row) => ({ start, flux: all.subarray(end, (end += lengths[row])) }));
}

// The part of a stack that is plotted, `place` steps below the first.
function plotted(stack, place) {
  const kept = (list) => list.filter((_, i) => stack.count[i] >= FEWEST * stack.used);
  const shifted = (list) => kept(list).map((flux) => flux / SHIFT ** place);
  return { ...stack, x: kept(stack.wavelength), n: kept(stack.count), y: shifted(stack.flux), y1: shifted(stack.low), y2: shifted(stack.high) };
}

const stacksHeight = () => Math.min(260 + 50 * stacked.stacks.length, 600);

function stacksLayout(host) {
  const curves = stacked.stacks.map(plotted);
  const [first, last] = extremes(curves.flatMap(({ x }) => [x[0], x.at(-1)]));
  const [low, high] = extremes(curves.flatMap(({ y }) => runningMedian(y, 5).filter((flux) => flux > 0)));
  const drawable = (fluxes) => fluxes.map((flux) => Math.max(flux, low / 10));
  const common = { x_range: range(first / 1.015, last * (curves.length > 1 ? 1.15 : 1.015)), x_axis_type: "log" };
  const plot = figure({
    ...common,
    name: "stack",
    zoom: "both",
    height: stacksHeight(),
    y_range: range(low / 2, high * 2),
    y_axis_type: "log",
    y_axis_label: `Normalised flux density${curves.length > 1 ? `, shifted in steps of ${SHIFT}` : ""}`,
    min_border_top: 0,
  });
  const most = extremes(curves.map(({ used }) => used))[1];
  const strip = figure({ ...common, height: 120, y_range: range(0, 1.1 * most), x_axis_label: "Rest wavelength (µm)", y_axis_label: "Spectra" });
  strip.yaxes[0].ticker.setv({ desired_num_ticks: 3, min_interval: 1 });
  plot.xaxis.visible = plot.ygrid.visible = false;
  useRoundTicks(strip.xaxes[0], common.x_range, { gap: isNarrow(host) ? 0.085 : 0.05 });
  if (curves.length === 1) useRoundTicks(plot.yaxes[0], plot.y_range, { gap: 0.11 });
  for (const { x, y, y1, y2, n, ink, word } of curves) {
    for (const run of runsOf(x)) {
      const [xs, middle, lower, upper] = [x, drawable(y), drawable(y1), drawable(y2)].map((list) => list.slice(...run));
      plot.varea(xs, lower, upper, { fill_color: colour(ink), fill_alpha: 0.2 });
      plot.line(xs, middle, { line_color: colour(ink), line_width: 1.6 });
      strip.line(xs, n.slice(...run), { line_color: colour(ink), line_width: 1.3 });
    }
    const style = { ...textStyle(12), text_color: colour(ink), text_baseline: "middle", x_offset: 5 };
    if (word?.length < 4) plot.text([x.at(-1)], drawable(runningMedian(y, 9).slice(-1)), [word], style);
  }
  const markers = addMarkers(plot, host, window.ideosShared.features);
  markers.place(1);
  return new Bokeh.Column({ children: [markers.strip, plot, strip], sizing_mode: "stretch_width" });
}

function describeStacks(rows) {
  const { stacks, by } = stacked;
  const entry = ({ ink, word, used }) =>
    element("li", {}, swatch(ink, "line"), element("b", {}, word ? categoryLabel(by, word) : "Median"), `(${formatCount(used)})`);
  const spread = element("li", {}, swatch("edge"), "16th to 84th percentile");
  byId("stack-key").replaceChildren(...stacks.map(entry), spread);
  const used = stacks.reduce((sum, stack) => sum + stack.used, 0);
  const unsure = stacks.flatMap((stack) => stack.rows).filter((row) => values.qf[row] === 1).length;
  byId("stack-note").textContent =
    `${formatCount(used)} of ${formatCount(rows.length)} spectra are stacked` +
    (used < rows.length ? `; the others lack a redshift, ${by === "all" ? "" : "a group, "}a signal or an overlap.` : ".") +
    (unsure ? ` ${formatCount(unsure)} ${unsure === 1 ? "has" : "have"} an uncertain redshift: filter by qf >= 2 to leave them out.` : "") +
    (used ? " The plot leaves out wavelengths that under a tenth of a stack cover." : "");
}

// by: "" for no stack, "all" for one, or the column of text by which to group the rows.
export async function showStacks(rows, by) {
  const turn = ++stackTurn;
  const spectra = by ? await (restSpectra ??= loadRestSpectra()) : [];
  if (turn !== stackTurn) return;
  const groups = !by ? [] : by === "all" ? [{ ink: "blue", rows }]
    : categoriesOf(by).map((word, i) => ({ word, ink: categoryInk(i), rows: rows.filter((row) => values[by][row] === word) }));
  const stacks = groups.map((group) => ({ ...group, ...stackOf(group.rows.map((row) => spectra[row]), window.ideosStack) }));
  stacked = { by, stacks: stacks.filter(({ used }) => used) };
  byId("stack-figure").hidden = !stacked.stacks.length;
  if (by) describeStacks(rows);
  else byId("stack-note").replaceChildren();
  if (!stacked.stacks.length) return;
  byId("stack").className = "plot";
  byId("stack").style.setProperty("--height", `${stacksHeight() + 190}px`);
  if (drawStacks) drawStacks();
  else drawStacks = mount(byId("stack"), () => stacksLayout(byId("stack")));
}

export function saveStacks(format) {
  const { by, stacks } = stacked;
  const column = (name, description, more = {}) => ({ name, type: "float", description, cells: stacks.flatMap((stack) => stack[name]), ...more });
  const words = stacks.flatMap(({ word, count }) => count.map(() => word));
  const columns = [
    column("wavelength", "Rest wavelength", { unit: "um", ucd: "em.wl" }),
    column("flux", "Median of the normalised flux densities"),
    column("low", "Their 16th percentile"),
    column("high", "Their 84th percentile"),
    column("count", "Number of spectra", { type: "int" }),
  ];
  saveTable(by === "all" ? columns : [...columns, { name: by, type: "str", description: "Group", cells: words }], "stack", format);
}
