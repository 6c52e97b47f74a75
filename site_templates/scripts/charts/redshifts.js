// The redshift distribution, by origin and by status.

import { releaseUrl } from "../common/dom.js";
import { values } from "../common/rows.js";
import { figure, range } from "../plots/style.js";
import { useRoundTicks } from "../plots/ticks.js";
import { addBars, chart, drawKey, evenEdges, largest, present } from "./marks.js";

const SERIES = ["blue", "sky", "green", "purple", "orange", "red"];
const CLASSES = {
  z_origin: ["NED", "table", "header", "spectrum", "reviewer"],
  status: ["CONFIRMED", "VERIFIED", "PROBABLE", "ROBUST", "UNCHALLENGED", "UNCERTAIN"],
};

function redshiftDistribution(host, column) {
  const rows = present("z_final");
  const stretch = (row) => 1 + values.z_final[row];
  const series = CLASSES[column]
    .map((label, i) => ({
      label,
      ink: SERIES[i],
      rows: rows.filter((row) => values[column][row] === label),
      href: releaseUrl(`catalog.html#${column}=${label}`),
    }))
    .filter((one) => one.rows.length);
  const top = 1.01 * largest(rows.map(stretch), 1.05);
  const edges = evenEdges(0, Math.log(top), rows.length > 1000 ? 45 : 30).map(Math.exp);
  const plot = figure({
    height: 300,
    x_range: range(1, top),
    x_axis_type: "log",
    x_axis_label: "Redshift",
  });
  useRoundTicks(plot.xaxes[0], plot.x_range, { offset: 1, gap: 0.09 });
  addBars(
    plot,
    edges,
    series.map((one) => ({ ...one, numbers: one.rows.map(stretch) })),
  );
  drawKey(host, series);
  return plot;
}

chart("by-origin", (host) => redshiftDistribution(host, "z_origin"));
chart("by-status", (host) => redshiftDistribution(host, "status"));
