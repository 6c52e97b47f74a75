// Spectra beside the plot: the one under the pointer, and the selection's in the rest frame.

import { byId, element, formatCount, svgElement } from "../common/dom.js";
import { rowBadge, rowName, rowStem, rowUrl, values } from "../common/rows.js";
import { broken, gapsOf } from "../plots/gaps.js";
import { extremes, fluxLimits, median, runningMedian, suitsLogScale } from "../plots/limits.js";
import { mount } from "../plots/mount.js";
import { addTooltip, colour, dataSource, field, figure, isNarrow, range, swatch } from "../plots/style.js";
import { useRoundTicks } from "../plots/ticks.js";
import { loadPlot } from "../plots/unpack.js";
import { categoryLabel } from "./columns.js";
import { INKS } from "./inks.js";

const MOST_OVERLAID = 10;
let glimpsed = null;

// Drawn as SVG, which keeps up with a moving pointer.
function sketch({ wavelength, flux }) {
  const log = suitsLogScale(flux);
  const scale = (value) => (log ? Math.log(Math.max(value, 1e-300)) : value);
  const [low, high] = fluxLimits(flux, log).map(scale);
  const across = (w) => (300 * Math.log(w / wavelength[0])) / Math.log(wavelength.at(-1) / wavelength[0]);
  const up = (value) => 150 * Math.min(Math.max((high - scale(value)) / (high - low), 0), 1);
  const gaps = gapsOf(wavelength);
  const steps = flux.map((f, i) => `${i && !gaps.has(i) ? "L" : "M"}${across(wavelength[i]).toFixed(1)} ${up(f).toFixed(1)}`);
  const ticks = [3, 4, 6, 8, 10, 15, 20, 30].filter((w) => across(w) > 4 && across(w) < 294);
  return svgElement(
    "svg",
    { viewBox: "0 -2 300 182", role: "img", "aria-label": "The spectrum" },
    svgElement("path", { d: steps.join("") }),
    ...ticks.map((w) => svgElement("text", { x: across(w), y: 164 }, w)),
    svgElement("text", { x: 150, y: 177 }, `Observed µm, ${log ? "logarithmic" : "linear"} flux`),
  );
}

export async function glimpse(row) {
  if (glimpsed === row) return;
  glimpsed = row;
  const data = await loadPlot(rowStem(row));
  if (glimpsed !== row) return;
  const facts = [
    values.z_final[row] == null ? "No redshift" : `z = ${values.z_final[row].toFixed(4)}`,
    values.mir_class?.[row] && categoryLabel("mir_class", values.mir_class[row]),
  ];
  byId("glimpse").replaceChildren(
    element("h2", {}, element("a", { href: rowUrl(row) }, rowName(row))),
    element("p", { class: "identity" }, facts.filter(Boolean).join(" · "), rowBadge(row)),
    sketch(data),
  );
}

// spectra: [{ row, wavelength, flux }] in the rest frame. Each is divided by its median over the
// range that all share or, if there is none, over its own.
function overlayLayout(host, spectra) {
  const from = Math.max(...spectra.map(({ wavelength }) => wavelength[0]));
  const to = Math.min(...spectra.map(({ wavelength }) => wavelength.at(-1)));
  const within = ({ wavelength, flux }) => flux.filter((_, i) => wavelength[i] >= from && wavelength[i] <= to);
  const common = spectra.every((spectrum) => within(spectrum).length >= 5);
  const curves = spectra.map((spectrum) => {
    const level = Math.abs(median(common ? within(spectrum) : spectrum.flux)) || 1;
    return spectrum.flux.map((flux) => flux / level);
  });
  const log = curves.every((curve) => extremes(runningMedian(curve, 7))[0] > 0);
  const [low, high] = extremes(curves.flatMap((curve) => fluxLimits(curve, log)));
  const [first, last] = extremes(spectra.flatMap(({ wavelength }) => [wavelength[0], wavelength.at(-1)]));
  const plot = figure({
    name: "overlay",
    zoom: "both",
    height: isNarrow(host) ? 300 : 400,
    x_range: range(first / 1.015, last * 1.015),
    y_range: range(low, high),
    x_axis_type: "log",
    y_axis_type: log ? "log" : "linear",
    x_axis_label: "Rest wavelength (µm)",
    y_axis_label: "Normalised flux density",
  });
  useRoundTicks(plot.xaxes[0], plot.x_range, { gap: isNarrow(host) ? 0.085 : 0.05 });
  if (log) plot.ygrid.ticker = useRoundTicks(plot.yaxes[0], plot.y_range, { gap: 0.11 });
  const gaps = spectra.map(({ wavelength }) => gapsOf(wavelength));
  const lines = plot.multi_line(field("xs"), field("ys"), {
    source: dataSource("overlaid", {
      xs: spectra.map(({ wavelength }, i) => broken(wavelength, gaps[i])),
      ys: curves.map((curve, i) => broken(log ? curve.map((f) => (f > 0 ? f : NaN)) : curve, gaps[i])),
      ink: spectra.map((_, i) => colour(INKS[i])),
      name: spectra.map(({ row }) => rowName(row)),
    }),
    line_color: field("ink"),
    line_width: 1.3,
  });
  addTooltip(plot, [lines], "@name", { limit: 1 });
  const span = common ? `from rest ${from.toFixed(1)} to ${to.toFixed(1)} µm` : "(they share no range)";
  return { layout: plot, note: `Each is divided by its median ${span}.` };
}

let overlaid = { spectra: [], lead: "" };
let drawOverlay = null;
let overlayTurn = 0;

export async function overlay(picked) {
  const turn = ++overlayTurn;
  const able = picked.filter((row) => values.z_final[row] != null);
  const rows = able.slice(0, MOST_OVERLAID);
  const data = await Promise.all(rows.map((row) => loadPlot(rowStem(row))));
  if (turn !== overlayTurn) return;
  byId("overlaid").hidden = !rows.length;
  if (!rows.length) return;
  overlaid = {
    spectra: rows.map((row, i) => ({
      row,
      wavelength: data[i].wavelength.map((w) => w / (1 + values.z_final[row])),
      flux: data[i].flux,
    })),
    lead: able.length > rows.length ? `The first ${rows.length} of ${formatCount(able.length)}. ` : "",
  };
  const label = (row) => element("a", { href: rowUrl(row) }, element("b", {}, rowName(row)), values.qf[row] < 2 ? " (uncertain z)" : "");
  byId("overlay-key").replaceChildren(...rows.map((row, i) => element("li", {}, swatch(INKS[i], "line"), label(row))));
  if (drawOverlay) return drawOverlay();
  byId("overlay").className = "plot";
  byId("overlay").style.setProperty("--height", `${isNarrow(byId("overlay")) ? 300 : 400}px`);
  drawOverlay = mount(byId("overlay"), () => {
    const { layout, note } = overlayLayout(byId("overlay"), overlaid.spectra);
    byId("overlay-note").textContent = overlaid.lead + note;
    return layout;
  });
}
