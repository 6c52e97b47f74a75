// The spectrum on the home page.

import { byId } from "../common/dom.js";
import { broken, gapsOf } from "../plots/gaps.js";
import { fluxLimits, suitsLogScale } from "../plots/limits.js";
import { addMarkers } from "../plots/markers.js";
import { colour, figure, isNarrow, range } from "../plots/style.js";
import { useRoundTicks } from "../plots/ticks.js";
import { loadPlot } from "../plots/unpack.js";
import { chart } from "./marks.js";

function exampleLayout(host, { wavelength, flux }, { z, features }) {
  const [log, gaps] = [suitsLogScale(flux), gapsOf(wavelength)];
  const [low, high] = fluxLimits(flux, log);
  const plot = figure({
    name: "example",
    height: 270,
    x_range: range(wavelength[0] / 1.015, wavelength.at(-1) * 1.015),
    y_range: range(low, high),
    x_axis_type: "log",
    y_axis_type: log ? "log" : "linear",
    x_axis_label: "Observed wavelength (µm)",
    y_axis_label: "Flux density (Jy)",
    min_border_top: 0,
  });
  useRoundTicks(plot.xaxes[0], plot.x_range, { gap: isNarrow(host) ? 0.1 : 0.07 });
  if (log) plot.ygrid.ticker = useRoundTicks(plot.yaxes[0], plot.y_range, { gap: 0.15 });
  const drawable = flux.map((value) => (log ? Math.max(value, low / 10) : value));
  plot.line(broken(wavelength, gaps), broken(drawable, gaps), { line_color: colour("ink"), line_width: 1.2 });
  if (!features.length) return plot;
  const markers = addMarkers(plot, host, features);
  markers.place(1 + z);
  return new Bokeh.Column({ children: [markers.strip, plot], sizing_mode: "stretch_width" });
}

if (byId("example")) {
  const example = JSON.parse(byId("example-data").textContent);
  loadPlot(example.stem).then((spectrum) => chart("example", (host) => exampleLayout(host, spectrum, example)));
}
