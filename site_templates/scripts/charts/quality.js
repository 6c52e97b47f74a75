// The paper's diagnostics, for the sources that the page lists as having a spectroscopic redshift.

import { byId } from "../common/dom.js";
import { allRows, values } from "../common/rows.js";
import { addGuide, colour, figure, range } from "../plots/style.js";
import { useRoundTicks } from "../plots/ticks.js";
import { addBars, addPoints, chart, drawKey, evenEdges, largest, present } from "./marks.js";

const quality = JSON.parse(byId("quality-data")?.textContent ?? "null");
const choice = (name) => byId("main").querySelector(`[name=${name}]:checked`)?.value;
const estimator = () => choice("estimator");
const sample = () => choice("sample") ?? "all";
const offset = (row, name) => (values[name][row] - values.z_ned[row]) / (1 + values.z_ned[row]);

function byAgreement(name) {
  const rows = quality.samples[sample()].filter((row) => values[name][row] != null);
  const isOutlier = (row) => Math.abs(offset(row, name)) >= quality.limit;
  return [
    {
      label: `δ < ${quality.limit}`,
      ink: "blue",
      glyph: "●",
      rows: rows.filter((row) => !isOutlier(row)),
    },
    { label: "outliers", ink: "red", glyph: "▲", marker: "triangle", rows: rows.filter(isOutlier) },
  ];
}

const drawErrors = chart("errors", (host) => {
  const name = estimator();
  const reach = 2.1 * quality.limit;
  const plot = figure({
    height: 340,
    x_range: range(-reach, reach),
    x_axis_label: `(${name} − z_ned) / (1 + z_ned)`,
  });
  plot.xaxes[0].ticker.desired_num_ticks = 5;
  plot.xaxes[0].formatter.use_scientific = false;
  const series = byAgreement(name).map((one) => ({
    ...one,
    glyph: null,
    numbers: one.rows.map((row) => offset(row, name)),
  }));
  addBars(plot, evenEdges(-reach, reach, 42), series);
  for (const sign of [-1, 1]) addGuide(plot, "height", sign * quality.limit);
  drawKey(host, series);
  return plot;
});

const drawComparison = chart("comparison", (host) => {
  const name = estimator();
  const series = byAgreement(name);
  const place = (row) => [1 + values.z_ned[row], 1 + values[name][row]];
  const top =
    1.05 *
    largest(
      series.flatMap(({ rows }) => rows.flatMap(place)),
      1.02,
    );
  const plot = figure({
    name: "comparison",
    zoom: "both",
    height: 340,
    x_range: range(0.97, top),
    y_range: range(0.97, top),
    x_axis_type: "log",
    y_axis_type: "log",
    x_axis_label: "z_ned",
    y_axis_label: name,
  });
  useRoundTicks(plot.xaxes[0], plot.x_range, { offset: 1, gap: 0.1 });
  plot.ygrid.ticker = useRoundTicks(plot.yaxes[0], plot.y_range, { offset: 1, gap: 0.1 });
  plot.line([0.97, top], [0.97, top], { line_color: colour("grey"), line_dash: "dashed" });
  addPoints(plot, series, place);
  drawKey(host, series);
  return plot;
});

const drawRatios = chart("r-gamma", (host) => {
  const known = (row) => values.gamma[row] != null && values.r_ratio[row] > 0;
  const groups = quality.samples.all.length
    ? byAgreement("z_irs")
    : [{ label: "sources", ink: "blue", glyph: "●", rows: allRows }];
  const series = groups.map((one) => ({ ...one, rows: one.rows.filter(known) }));
  const top = largest(
    series.flatMap(({ rows }) => rows.map((row) => values.r_ratio[row])),
    100,
  );
  const plot = figure({
    name: "r-gamma",
    zoom: "both",
    height: 340,
    x_range: range(-0.01, 1.02),
    y_range: range(0.85, 1.3 * top),
    y_axis_type: "log",
    x_axis_label: "γ",
    y_axis_label: "R",
  });
  plot.ygrid.ticker = useRoundTicks(plot.yaxes[0], plot.y_range, { gap: 0.12 });
  plot.line([0, 1], [1, 100], { line_color: colour("grey"), line_dash: "dashed" });
  addPoints(plot, series, (row) => [values.gamma[row], values.r_ratio[row]]);
  drawKey(host, series);
  return plot;
});

chart("a-distribution", (host) => {
  const rows = present("a_param", "p_005");
  const top =
    1.01 *
    largest(
      rows.map((row) => values.a_param[row]),
      1,
    );
  const series = [
    ["p_005 < 1%", "blue", 0, 0.01],
    ["1 to 10%", "sky", 0.01, 0.1],
    ["10 to 50%", "orange", 0.1, 0.5],
    ["over 50%", "red", 0.5, 2],
  ].map(([label, ink, low, high]) => {
    const some = rows.filter((row) => values.p_005[row] >= low && values.p_005[row] < high);
    return { label, ink, rows: some, numbers: some.map((row) => values.a_param[row]) };
  });
  const plot = figure({ height: 340, x_range: range(0, top), x_axis_label: "A" });
  addBars(plot, evenEdges(0, top, 36), series);
  drawKey(host, series);
  return plot;
});

byId("quality-controls")?.addEventListener("change", () => {
  drawErrors();
  drawComparison();
  drawRatios();
});
