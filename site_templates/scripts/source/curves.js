// Q(z) above the axis and the posterior below it, with ranked peaks and literature redshifts.

import { extremes } from "../plots/limits.js";
import { addGuide, addTooltip, colour, dataSource, field, figure, isNarrow, range, textStyle } from "../plots/style.js";
import { useRoundTicks } from "../plots/ticks.js";
import { curves, source } from "./data.js";

// solutions: [{ z, kind, label, rank }]. A click calls choose() with the nearest. Returns moveTo(z) too.
export function curvesLayout(host, solutions, choose) {
  const [low, high] = extremes([
    curves.stretch[0],
    curves.stretch.at(-1),
    ...solutions.map((s) => 1 + s.z),
  ]);
  const plot = figure({
    name: "curves",
    zoom: "width",
    js_event_callbacks: { tap: [{ execute: onTap }] },
    height: 250,
    x_range: range(low / 1.015, high * 1.015),
    y_range: range(-1.12, 1.48),
    x_axis_type: "log",
    x_axis_label: "Redshift",
    y_axis_label: "Posterior            Q(z)      ",
  });
  useRoundTicks(plot.xaxes[0], plot.x_range, {
    offset: 1,
    gap: isNarrow(host) ? 0.1 : 0.05,
  });
  plot.ygrid.visible = false;
  plot.yaxis.ticker = new Bokeh.FixedTicker({ ticks: [-1, -0.5, 0, 0.5, 1] });
  plot.yaxis.formatter = new Bokeh.CustomJSTickFormatter({ code: "return String(tick ** 2)" });
  const chosen = addGuide(plot, "height", null, {
    name: "chosen",
    line_color: colour("red"),
    line_dash: "solid",
    line_width: 9,
    line_alpha: 0.22,
    level: "underlay",
  });

  const below = curves.posterior.map((value) => -value);
  const both = dataSource("curves-data", { x: curves.stretch, q: curves.q, below });
  for (const [name, ink] of [
    ["below", colour("green")],
    ["q", colour("blue")],
  ]) {
    plot.varea(field("x"), 0, field(name), { source: both, fill_color: ink, fill_alpha: 0.18 });
    plot.line(field("x"), field(name), { source: both, line_color: ink, line_width: 1.3 });
  }

  const crowded = (a, b) =>
    (Math.abs(Math.log((1 + a) / (1 + b))) / Math.log(high / low)) * host.clientWidth < 11;

  function points(kind, height) {
    const some = solutions.filter((solution) => solution.kind === kind);
    return dataSource(kind, {
      x: some.map(({ z }) => 1 + z),
      y: some.map(height),
      z: some.map(({ z }) => z),
      label: some.map(({ label }) => label),
      rank: some.map(({ z, rank }, i) =>
        some.slice(0, i).some((higher) => crowded(z, higher.z)) ? "" : rank,
      ),
    });
  }
  const heightOn =
    (curve, sign) =>
    ({ z }) => {
      const i = Math.round((Math.log1p(z) - source.curves.start) / source.curves.step);
      return sign * Math.max(0, ...curve.slice(Math.max(0, i - 2), i + 3));
    };
  const mark = (data, ink, options) =>
    plot.scatter(field("x"), field("y"), { source: data, size: 7, color: colour(ink), ...options });
  const peaks = points("peak", heightOn(curves.q, 1));
  const literature = points("literature", () => 1.4);
  plot.segment(field("x"), 1, field("x"), -1.12, {
    source: literature,
    line_color: colour("ink"),
    line_dash: "dashed",
    line_alpha: 0.6,
  });
  plot.text(field("x"), field("y"), field("rank"), {
    source: peaks,
    ...textStyle(),
    text_align: "center",
    y_offset: -5,
  });
  const marks = [
    mark(peaks, "blue"),
    mark(points("posterior", heightOn(curves.posterior, -1)), "green", {
      marker: "square",
      size: 6,
    }),
    mark(literature, "ink", { marker: "inverted_triangle", size: 8 }),
  ];
  addTooltip(plot, marks, "@label<br>z = @z{0.0000}");

  function onTap({ x, y }) {
    const width = Math.log(plot.x_range.end / plot.x_range.start);
    const pixels = ({ z }) => (Math.abs(Math.log(x / (1 + z))) / width) * host.clientWidth;
    const cost = (solution) =>
      pixels(solution) + (solution.kind === (y < 0 ? "posterior" : "peak") ? 0 : 3);
    const near = solutions.filter((solution) => pixels(solution) < 25);
    if (near.length) choose(near.reduce((a, b) => (cost(b) < cost(a) ? b : a)));
  }
  return { layout: plot, moveTo: (z) => (chosen.location = z == null ? null : 1 + z) };
}
