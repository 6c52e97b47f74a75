// Q(z) above the axis, the posterior below it, and the trial redshift across both.

import { labelAxis, roundTicks, scale, stroke, surface, write } from "./canvas.js";
import { bytes } from "./dom.js";

// Returns the scale from ln(1+z) to pixels.
export function drawStrip(canvas, source, z) {
  const frame = surface(canvas, { top: 12, bottom: 22 });
  const { pen, left, right, top, bottom } = frame;
  const zTop = Math.max(source.zMax, ...source.suggestions.map((row) => row.z));
  const x = scale(-0.02, Math.log1p(zTop) + 0.01, left, right);
  const pixelOf = (value) => x(Math.log1p(value));
  const middle = (top + bottom) / 2;

  stroke(pen, [[left, middle], [right, middle]], "rule");
  stroke(pen, [[left, bottom], [right, bottom]], "edge");
  labelAxis(frame, roundTicks(0, zTop, 20), pixelOf);
  write(pen, "z", left - 12, bottom + 13, "muted", "right");
  const curves = [
    ["q", "Q(z)", "blue", top],
    ["posterior", "posterior", "green", bottom - 2],
  ];
  for (const [key, label, name, reach] of source.curves ? curves : []) {
    const { start, step } = source.curves;
    // Levels are square roots, which brings out the weak solutions that are in question here.
    const bars = Array.from(bytes(source.curves[key])).flatMap((level, i) => {
      const at = x(start + i * step);
      const end = middle + (reach - middle) * (level / 255);
      return level ? [[at, middle], [at, end], [0, NaN]] : [];
    });
    stroke(pen, bars, name, { width: Math.max(1.5, x(step) - x(0) + 0.5) });
    write(pen, label, left - 4, (middle + reach) / 2, "muted", "right");
  }
  for (const row of source.suggestions) {
    if (!row.labels.some(([kind]) => kind === "literature")) continue;
    const at = pixelOf(row.z);
    stroke(pen, [[at, top], [at, bottom]], "orange", { dash: [3, 2], width: 1.5 });
  }
  const at = pixelOf(z);
  stroke(pen, [[at, 6], [at, bottom]], "red", { alpha: 0.8 });
  stroke(pen, [[at - 4, 2], [at + 4, 2], [at, 8], [at - 4, 2]], "red", { width: 3 });
  return x;
}
