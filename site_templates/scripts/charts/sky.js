// The sky in Hammer's equal-area projection: equatorial, 12h at the centre, east to the left.

import { values } from "../common/rows.js";
import { colour, figure, range, textStyle } from "../plots/style.js";
import { addPoints, chart, drawKey, evenEdges, present } from "./marks.js";

const DEGREE = Math.PI / 180;

function hammer(ra, dec) {
  const [half, latitude] = [((180 - ra) * DEGREE) / 2, dec * DEGREE];
  const scale = Math.sqrt(1 + Math.cos(latitude) * Math.cos(half));
  return [(2 * Math.cos(latitude) * Math.sin(half)) / scale, Math.sin(latitude) / scale];
}

// The great circle 90° from the north Galactic pole (J2000).
const galacticPlane = (ra) =>
  Math.atan(-Math.cos((ra - 192.8595) * DEGREE) / Math.tan(27.1283 * DEGREE)) / DEGREE;

chart("sky", (host) => {
  const plot = figure({
    name: "sky",
    zoom: "both",
    sizing_mode: "scale_width",
    width: 600,
    height: 300,
    x_range: range(-2.04, 2.04),
    y_range: range(-1.02, 1.02),
    min_border: 0,
    min_border_left: 0,
    min_border_right: 0,
    min_border_top: 0,
  });
  plot.axis.visible = false;
  plot.grid.visible = false;
  const columns = (points) => [points.map(([x]) => x), points.map(([, y]) => y)];
  const meridian = (ra) => evenEdges(-90, 90, 60).map((dec) => hammer(ra, dec));
  const along = (dec) => evenEdges(0, 360, 180).map((ra) => hammer(ra, dec(ra)));
  plot.patch(...columns([...meridian(0), ...meridian(360).reverse()]), {
    fill_color: colour("wash"),
    line_color: colour("rule"),
  });
  const graticule = [
    ...[60, 120, 180, 240, 300].map(meridian),
    ...[-60, -30, 0, 30, 60].map((dec) => along(() => dec)),
  ];
  for (const line of graticule) plot.line(...columns(line), { line_color: colour("rule") });
  plot.line(...columns(along(galacticPlane)), { line_color: colour("grey"), line_dash: "dashed" });
  const hours = [4, 8, 12, 16, 20];
  plot.text(
    ...columns(hours.map((hour) => hammer(15 * hour, 0))),
    hours.map((hour) => `${hour}h`),
    {
      ...textStyle(10),
      text_baseline: "top",
      x_offset: 3,
      y_offset: 3,
      background_fill_color: colour("wash"),
      background_fill_alpha: 0.85,
      level: "annotation",
    },
  );

  const rows = present("ra", "dec");
  const between = (low, high) => (z) => z != null && z >= low && z < high;
  const series = [
    { label: "z < 0.1", ink: "blue", holds: between(-1, 0.1) },
    { label: "0.1 to 1", ink: "green", holds: between(0.1, 1) },
    { label: "z ≥ 1", ink: "red", holds: between(1, Infinity) },
    { label: "no redshift", ink: "grey", holds: (z) => z == null },
  ]
    .map(({ label, ink, holds }) => ({ label, ink, rows: rows.filter((row) => holds(values.z_final[row])) }))
    .filter((one) => one.rows.length);
  addPoints(plot, series, (row) => hammer(values.ra[row], values.dec[row]));
  drawKey(host, series);
  return plot;
});
