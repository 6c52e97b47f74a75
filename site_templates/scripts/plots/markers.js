// Line and PAH markers: a strip of labels above the spectrum, and faint rules through it.

import { colour, dataSource, field, figure, range, textStyle } from "./style.js";

const LABEL_PIXELS = 12;

// Positions (0 to 1, rising) pushed apart until they are `gap` from each other.
function spread(positions, gap) {
  const moved = [...positions];
  for (let pass = 0; pass < 60; pass++) {
    for (let i = 1; i < moved.length; i++) {
      const overlap = Math.max(0, gap - (moved[i] - moved[i - 1]));
      moved[i - 1] = Math.max(gap / 2, moved[i - 1] - overlap / 2);
      moved[i] = Math.min(1 - gap / 2, moved[i] + overlap / 2);
    }
  }
  return moved;
}

// features: [{ name, wavelength, kind }].
// Returns the strip and place(stretch), which puts markers at stretch × rest wavelength.
export function addMarkers(plot, host, features) {
  const rising = [...features].sort((a, b) => a.wavelength - b.wavelength);
  const { x_range } = plot;
  const markers = dataSource("markers", { x: [], labelX: [], name: [], colour: [] });
  const colours = { pah: colour("accent"), absorption: colour("muted"), line: colour("ink") };
  const strip = figure({ height: rising.some(({ name }) => name.length > 12) ? 92 : 72, x_range, y_range: range(0, 1), x_axis_type: "log" });
  strip.setv({ min_border_top: 0, min_border_bottom: 0 });
  strip.axis.visible = false;
  strip.grid.visible = false;
  strip.text(field("labelX"), 0.17, field("name"), {
    source: markers,
    ...textStyle(10),
    text_color: field("colour"),
    text_baseline: "middle",
    angle: Math.PI / 2,
  });
  const pen = { source: markers, line_color: field("colour") };
  strip.segment(field("x"), 0, field("labelX"), 0.12, { ...pen, line_alpha: 0.45 });
  plot.vspan(field("x"), { ...pen, line_alpha: 0.13, level: "underlay" });

  let stretch = null;
  function update() {
    const { start, end } = x_range;
    const position = (feature) =>
      Math.log((feature.wavelength * stretch) / start) / Math.log(end / start);
    const shown = rising.filter((f) => position(f) > 0 && position(f) < 1);
    const labels = spread(shown.map(position), LABEL_PIXELS / (host.clientWidth - 62));
    markers.data = {
      x: shown.map((feature) => feature.wavelength * stretch),
      labelX: labels.map((share) => start * (end / start) ** share),
      name: shown.map((feature) => feature.name),
      colour: shown.map((feature) => colours[feature.kind] ?? colours.line),
    };
  }
  x_range.change.connect(update);
  return {
    strip,
    place(value) {
      stretch = value;
      update();
    },
  };
}
