// The spectrum with its errors, orders, template and residuals.

import { byId } from "../common/dom.js";
import { runsOf } from "../plots/gaps.js";
import { extremes, fluxLimits, robustLimits } from "../plots/limits.js";
import { addGuide, addTooltip, colour, dataSource, field, figure, isNarrow, range } from "../plots/style.js";
import { useRoundTicks } from "../plots/ticks.js";
import { features, orders, spectrum, unit, withGaps } from "./data.js";
import { addMarkers } from "../plots/markers.js";
import { templateAt } from "./template.js";

export const ORDER_COLOURS = {
  SL2: "blue",
  SL3: "purple",
  SL1: "green",
  LL2: "sky",
  LL3: "purple",
  LL1: "blue",
};

function addErrorBand(plot, x, floor) {
  const limit = (sign) =>
    spectrum.flux.map((f, i) => Math.max(floor, f + sign * (spectrum.error[i] || 0)));
  const [lower, upper] = [limit(-1), limit(1)];
  const outline = (out, back) =>
    runsOf(x).map((run) => [...out.slice(...run), ...back.slice(...run).reverse()]);
  plot.patches(field("xs"), field("ys"), {
    source: dataSource("errors", { xs: outline(x, x), ys: outline(lower, upper) }),
    fill_color: colour("grey"),
    fill_alpha: 0.35,
    line_color: null,
  });
}

function addOrders(plot, frame, drawable) {
  plot.multi_line(field("xs"), field("ys"), {
    source: dataSource("orders", {
      xs: orders.map((order) => order.wavelength.map((w) => w / frame)),
      ys: orders.map((order) => order.flux.map(drawable)),
      colour: orders.map((order) => colour(ORDER_COLOURS[order.name])),
    }),
    line_color: field("colour"),
    line_width: 1.4,
  });
}

// Under a log scale the residuals are relative to the template, as they look above.
function residualFigure(x_range, fit, relative) {
  const plot = figure({ height: 130, x_range, y_range: range(-1, 1), x_axis_type: "log" });
  plot.yaxis.axis_label = `Resid. (${relative ? "%" : unit})`;
  plot.yaxes[0].ticker.desired_num_ticks = 3;
  plot.ygrid.visible = false;
  addGuide(plot, "width", 0, { line_color: colour("red"), line_dash: "solid", level: "underlay" });
  plot.line(field("x"), field("residual"), { source: fit, line_color: colour("muted") });
  return plot;
}

// A running mean over `width` pixels that does not reach across a gap.
function smoothed(array, width) {
  return runsOf(spectrum.wavelength).flatMap((run) =>
    array.slice(...run).map((_, i, part) => {
      const reach = Math.min(width >> 1, i, part.length - 1 - i);
      return part.slice(i - reach, i + reach + 1).reduce((a, b) => a + b) / (2 * reach + 1);
    }),
  );
}

// view: { z, rest, log, smooth, errors, orders, template, markers }. Returns the layout and moveTo(z).
export function spectrumLayout(host, view) {
  const narrow = isNarrow(host);
  const frame = view.rest ? 1 + view.z : 1;
  const x = spectrum.wavelength.map((w) => w / frame);
  const limits = [spectrum, ...(view.orders ? orders : [])].map((part) =>
    fluxLimits(part.flux, view.log),
  );
  const [low, high] = extremes(limits.flat());
  const floor = view.log ? low / 10 : -Infinity;
  const drawable = (flux) => Math.max(flux, floor);
  const plot = figure({
    name: "spectrum",
    zoom: "both",
    height: narrow ? 250 : 320,
    x_range: range(x[0] / 1.015, x.at(-1) * 1.015),
    y_range: range(low, high),
    x_axis_type: "log",
    y_axis_type: view.log ? "log" : "linear",
    y_axis_label: `Flux density (${unit})`,
    min_border_top: view.markers ? 0 : 6,
  });
  if (view.log) plot.ygrid.ticker = useRoundTicks(plot.yaxes[0], plot.y_range, { gap: 0.11 });
  if (view.errors) addErrorBand(plot, x, floor);
  if (view.orders) addOrders(plot, frame, drawable);

  const fluxes = smoothed(spectrum.flux, view.smooth);
  const data = { x: withGaps(x), y: withGaps(fluxes.map(drawable)), flux: withGaps(fluxes) };
  const fit = dataSource("template", {
    x: data.x,
    y: data.x.map(() => NaN),
    residual: data.x.map(() => NaN),
  });
  plot.line(field("x"), field("y"), {
    source: fit,
    line_color: colour("red"),
    line_width: 2.4,
    line_alpha: 0.75,
    line_join: "round",
  });
  const line = plot.line(field("x"), field("y"), {
    source: dataSource("stitched", data),
    line_color: colour("ink"),
    line_width: view.orders ? 0.7 : 1,
    line_join: "round",
  });
  addTooltip(plot, [line], `@x{0.000} µm<br>@flux{0.00[0]} ${unit}`, { line_policy: "nearest" });

  const markers = view.markers ? addMarkers(plot, host, features) : null;
  const residuals = view.template ? residualFigure(plot.x_range, fit, view.log) : null;
  const bottom = residuals ?? plot;
  plot.xaxis.visible = !residuals;
  bottom.xaxis.axis_label = `${view.rest ? "Rest" : "Observed"} wavelength (µm)`;
  useRoundTicks(bottom.xaxes[0], plot.x_range, { gap: narrow ? 0.085 : 0.05 });

  function moveTo(z) {
    markers?.place((1 + z) / frame);
    const template = templateAt(view.template ? z : null);
    byId("template-note").textContent = template.note;
    if (!residuals) return;
    const model = smoothed(template.flux, view.smooth);
    const residual = fluxes.map(
      (flux, i) => (flux - model[i]) * (view.log ? 100 / Math.abs(model[i]) : 1),
    );
    fit.data = {
      x: data.x,
      y: withGaps(model.map(drawable)),
      residual: withGaps(residual),
    };
    const reach = Math.max(...robustLimits(residual).map(Math.abs));
    residuals.y_range.setv({ start: -reach, end: reach, reset_start: -reach, reset_end: reach });
  }
  moveTo(view.z);
  const children = [markers?.strip, plot, residuals].filter(Boolean);
  return { layout: new Bokeh.Column({ children, sizing_mode: "stretch_width" }), moveTo };
}
