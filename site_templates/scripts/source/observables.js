// The decomposition of the spectrum, and the source's place among the classes.

import { byId } from "../common/dom.js";
import { drawClasses } from "../plots/classes.js";
import { runsOf } from "../plots/gaps.js";
import { extremes, fluxLimits, suitsLogScale } from "../plots/limits.js";
import { addMarkers } from "../plots/markers.js";
import { mount } from "../plots/mount.js";
import { colour, dataSource, field, figure, isNarrow, range } from "../plots/style.js";
import { useRoundTicks } from "../plots/ticks.js";
import { inUnit, source, spectrum, unit, withGaps } from "./data.js";
import { followFrame, isRestFrame } from "./frame.js";

function decompositionLayout(host) {
  const { decomposition } = source;
  const frame = isRestFrame() ? 1 + source.z : 1;
  const x = decomposition.wavelength.map((w) => w / frame);
  const [continuum, bands, lines] = ["continuum", "bands", "lines"].map((name) =>
    inUnit(decomposition[name]),
  );
  const log = suitsLogScale(spectrum.flux);
  const [low, high] = extremes([spectrum.flux, continuum].flatMap((f) => fluxLimits(f, log)));
  const bottom = log ? Math.max(low, fluxLimits(spectrum.flux, log)[0] / 5) : low;
  const drawable = (flux) => (log ? Math.max(flux, bottom / 10) : flux);
  const x_range = range(x[0] / 1.015, x.at(-1) * 1.015);
  const plot = figure({
    name: "decomposition",
    zoom: "both",
    height: 290,
    x_range,
    y_range: range(bottom, high),
    x_axis_type: "log",
    y_axis_type: log ? "log" : "linear",
    y_axis_label: `Flux density (${unit})`,
    min_border_top: 0,
  });
  if (log) plot.ygrid.ticker = useRoundTicks(plot.yaxes[0], plot.y_range, { gap: 0.11 });
  plot.xaxis.visible = false;
  const strip = figure({
    height: 130,
    x_range,
    y_range: range(0, 1.08),
    x_axis_type: "log",
    x_axis_label: `${isRestFrame() ? "Rest" : "Observed"} wavelength (µm)`,
    y_axis_label: "Transmission",
  });
  strip.yaxis.ticker = new Bokeh.FixedTicker({ ticks: [0, 1] });
  useRoundTicks(strip.xaxes[0], x_range, { gap: isNarrow(host) ? 0.085 : 0.06 });

  const all = {
    x,
    continuum: continuum.map(drawable),
    // Only what is positive is stacked as emission.
    bands: continuum.map((flux, i) => drawable(flux + Math.max(bands[i], 0))),
    lines: continuum.map((flux, i) => drawable(flux + Math.max(bands[i], 0) + Math.max(lines[i], 0))),
    negative: continuum.map((flux, i) => drawable(flux + Math.min(bands[i], 0) + Math.min(lines[i], 0))),
    model: continuum.map((flux, i) => drawable(flux + bands[i] + lines[i])),
    attenuation: decomposition.attenuation,
  };
  // An area cannot skip a missing order, so each run of pixels is drawn by itself.
  runsOf(x).forEach((run, number) => {
    const columns = Object.entries(all).map(([name, list]) => [name, list.slice(...run)]);
    const parts = dataSource(`parts ${number}`, Object.fromEntries(columns));
    const area = (from, to, ink) =>
      plot.varea(field("x"), field(from), field(to), {
        source: parts,
        fill_color: colour(ink),
        fill_alpha: 0.55,
      });
    const line = (on, name, ink) =>
      on.line(field("x"), field(name), { source: parts, line_color: colour(ink), line_width: 1.6 });
    area("continuum", "bands", "sky");
    area("bands", "lines", "purple");
    area("negative", "continuum", "grey");
    line(plot, "continuum", "orange");
    line(plot, "model", "red");
    line(strip, "attenuation", "green");
  });
  plot.line(withGaps(spectrum.wavelength.map((w) => w / frame)), withGaps(spectrum.flux.map(drawable)), {
    line_color: colour("ink"),
    line_width: 0.8,
  });
  byId("negative-key")?.toggleAttribute("hidden", !continuum.some((flux, i) => Math.min(bands[i], lines[i]) < -0.005 * Math.abs(flux)));
  const markers = addMarkers(plot, host, source.detected);
  markers.place((1 + source.z) / frame);
  return new Bokeh.Column({ children: [...(source.detected.length ? [markers.strip] : []), plot, strip], sizing_mode: "stretch_width" });
}

function diagramLayout() {
  const { points, limits, widths, strengths } = source.diagram;
  const [width, widthError, strength, strengthError] = source.place;
  const least = 0.002; // narrower bands stand at the left edge of the logarithmic axis
  const shown = (value) => Math.max(value, least);
  const [low, high] = [Math.min(-4.3, strength - 0.4), Math.max(1.1, strength + 0.4)];
  const right = Math.max(2, 1.5 * width);
  const plot = figure({
    name: "diagram",
    height: 440,
    x_range: range(least / 1.3, right),
    y_range: range(low, high),
    x_axis_type: "log",
    x_axis_label: "Equivalent width at 6.2 µm (µm)",
    y_axis_label: "Silicate strength",
  });
  useRoundTicks(plot.xaxes[0], plot.x_range, { gap: 0.2 });
  plot.ygrid.visible = false;
  drawClasses(plot, widths, strengths);
  const size = points.length + limits.length > 1000 ? 2.5 : 4;
  const placed = (name, some) => dataSource(name, { x: some.map(([x]) => shown(x)), y: some.map(([, y]) => y) });
  plot.scatter(field("x"), field("y"), { source: placed("detections", points), size, fill_color: colour("grey"), fill_alpha: 0.6, line_color: null });
  const hollow = { marker: "triangle", angle: Math.PI / 2, size: size + 1.5, fill_color: null, line_color: colour("grey"), line_alpha: 0.6 };
  plot.scatter(field("x"), field("y"), { source: placed("limits", limits), ...hollow });
  const detected = width >= 3 * widthError;
  const x = shown(detected ? width : Math.max(width, 0) + 3 * widthError);
  const [from, to] = detected ? [shown(x - widthError), shown(x + widthError)] : [x, x];
  plot.segment([from, x], [strength, strength - strengthError], [to, x], [strength, strength + strengthError], {
    line_color: colour("red"),
    line_width: 1.5,
  });
  plot.scatter(field("x"), field("y"), {
    source: dataSource("place", { x: [x], y: [strength] }),
    marker: detected ? "circle" : "triangle",
    angle: Math.PI / 2,
    size: detected ? 10 : 14,
    fill_color: colour("red"),
    line_color: colour("paper"),
  });
  return plot;
}

if (byId("decomposition")) followFrame(mount(byId("decomposition"), () => decompositionLayout(byId("decomposition"))));
if (byId("diagram")) mount(byId("diagram"), diagramLayout);
