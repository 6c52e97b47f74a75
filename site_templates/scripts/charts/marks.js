// Histograms, points that link to their sources, and keys.

import { byId, element, formatCount } from "../common/dom.js";
import { allRows, rowName, rowUrl, values } from "../common/rows.js";
import { mount } from "../plots/mount.js";
import { NARROW, addTooltip, colour, dataSource, field, range, swatch } from "../plots/style.js";

export const present = (...columns) =>
  allRows.filter((row) => columns.every((name) => values[name][row] != null));
export const largest = (numbers, least) => numbers.reduce((a, b) => Math.max(a, b), least);
export const evenEdges = (low, high, bins) =>
  Array.from({ length: bins + 1 }, (_, i) => low + ((high - low) * i) / bins);

// Values beyond the edges are counted in the end bins.
function histogram(numbers, edges) {
  const counts = edges.slice(1).map(() => 0);
  for (const number of numbers) {
    const bin = edges.findLastIndex((edge) => edge <= number);
    counts[Math.min(Math.max(bin, 0), counts.length - 1)]++;
  }
  return counts;
}

// series: [{ label, ink, numbers }], stacked in that order. Sets the plot's height range.
export function addBars(plot, edges, series) {
  let bottom = edges.slice(1).map(() => 0);
  const inset = (share) => edges.slice(1).map((right, i) => edges[i] + share * (right - edges[i]));
  const bars = series.map(({ label, ink, numbers }) => {
    const count = histogram(numbers, edges);
    const top = count.map((n, i) => bottom[i] + n);
    const columns = {
      left: inset(0.05),
      right: inset(0.95),
      bottom,
      top,
      count,
      label: count.map(() => label),
    };
    const filled = Object.entries(columns).map(([name, column]) => [
      name,
      column.filter((_, i) => count[i]),
    ]);
    bottom = top;
    return plot.quad(field("left"), field("right"), field("bottom"), field("top"), {
      source: dataSource(label, Object.fromEntries(filled)),
      fill_color: colour(ink),
      line_color: null,
    });
  });
  plot.y_range = range(0, 1.08 * largest(bottom, 1));
  plot.yaxes[0].ticker.setv({ min_interval: 1, desired_num_ticks: 5 });
  plot.yaxis.axis_label = "Sources";
  addTooltip(plot, bars, "@label: <b>@count</b>");
}

// series: [{ label, ink, rows, marker? }]; place(row) is [x, y]. A click opens the source.
export function addPoints(plot, series, place) {
  const total = series.reduce((sum, { rows }) => sum + rows.length, 0);
  const size = (total > 10000 ? 1.6 : total > 1000 ? 3 : 5.5) * (innerWidth < NARROW ? 0.7 : 1);
  const renderers = series.map(({ label, ink, rows, marker = "circle" }) => {
    const places = rows.map(place);
    const source = dataSource(`${plot.name} ${label}`, {
      x: places.map(([x]) => x),
      y: places.map(([, y]) => y),
      name: rows.map(rowName),
      z: rows.map((row) => values.z_final[row]?.toFixed(4) ?? "none"),
    });
    source.selected.properties.indices.change.connect(() => {
      const [index] = source.selected.indices;
      if (index == null) return;
      source.selected.indices = [];
      location.href = rowUrl(rows[index]);
    });
    const style = {
      marker,
      size: marker === "circle" ? size : size + 2,
      fill_alpha: 0.8,
      line_color: null,
    };
    return plot.scatter(field("x"), field("y"), { source, fill_color: colour(ink), ...style });
  });
  addTooltip(plot, renderers, "<b>@name</b><br>z = @z", { limit: 3 });
  plot.add_tools(new Bokeh.TapTool({ renderers, visible: false }));
}

// series: [{ label, ink, rows, href?, glyph? }]
export function drawKey(host, series) {
  const items = series.map(({ label, ink, rows, href, glyph }) => {
    const mark = glyph
      ? element("span", { style: `color: var(--${ink})`, "aria-hidden": "true" }, glyph)
      : swatch(ink);
    const text = element(
      href ? "a" : "span",
      { href },
      element("b", {}, label),
      ` (${formatCount(rows.length)})`,
    );
    return element("li", {}, mark, text);
  });
  host.parentElement.querySelector(".key").replaceChildren(...items);
}

// Mounts build(host) if this page has the chart; returns "draw again".
export function chart(id, build) {
  const host = byId(id);
  return host ? mount(host, () => build(host)) : () => {};
}
