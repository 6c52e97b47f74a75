// The spectrum, with the template and the markers at the trial redshift.

import { labelAxis, roundTicks, scale, stroke, surface, write } from "./canvas.js";
import { data } from "./dom.js";
import { displayed, smoothed, templateFlux } from "./model.js";

const MARKERS = {
  pah: { colour: "purple", dash: [] },
  absorption: { colour: "orange", dash: [1, 3] },
  line: { colour: "blue", dash: [4, 3] },
};
const LABEL_ROWS = 3;
const WAVELENGTH_TICKS = [5, 6, 7, 8, 9, 10, 12, 14, 16, 18, 20, 25, 30, 35];

export function fullRange(spectrum) {
  return [spectrum.x[0] - 0.015, spectrum.x.at(-1) + 0.015];
}

// Returns the scale from ln λ to pixels.
export function drawSpectrum(canvas, spectrum, { z, template, range, view }) {
  const frame = surface(canvas, { top: 13 * LABEL_ROWS + 6, bottom: 36 });
  const { pen, left, right, top, bottom } = frame;
  const x = scale(...range, left, right);
  const shown = (values) => displayed(spectrum, values, view);
  const soften = (values) => smoothed(values, view.smooth, spectrum.afterGap);
  const flux = soften(shown(spectrum.flux));
  const steady = view.smooth ? flux : shown(spectrum.steady);
  const inside = (_, i) => spectrum.x[i] >= range[0] && spectrum.x[i] <= range[1];
  const y = drawFluxAxis(frame, steady.filter(inside), flux.filter(inside), view);
  const points = (values) =>
    Array.from(values).flatMap((value, i) => {
      const point = [x(spectrum.x[i]), y(value)];
      return spectrum.afterGap[i] ? [[0, NaN], point] : [point];
    });

  const [blue, red] = range.map(Math.exp);
  const wide = WAVELENGTH_TICKS.filter((tick) => tick >= blue && tick <= red);
  labelAxis(frame, red / blue > 3 ? wide : roundTicks(blue, red, 14), (tick) => x(Math.log(tick)));
  write(pen, "Observed wavelength (µm)", (left + right) / 2, bottom + 29);
  if (right - left > 560) write(pen, "Drag to change z, scroll to zoom", right, bottom + 29, "muted", "right");
  stroke(pen, [[left, bottom], [right, bottom]], "edge");
  drawMarkers(frame, x, z);

  pen.beginPath();
  pen.rect(left, top, right - left, bottom - top);
  pen.clip();
  if (view.smooth) {
    stroke(pen, points(shown(spectrum.flux)), "grey", { alpha: 0.4 });
  } else if (spectrum.error) {
    const [low, high] = [-1, 1].map((sign) =>
      shown(spectrum.flux.map((value, i) => value + sign * spectrum.error[i])),
    );
    const bars = Array.from(spectrum.x).flatMap((at, i) => [
      [x(at), y(low[i])], [x(at), y(high[i])], [0, NaN],
    ]);
    stroke(pen, bars, "grey", { alpha: 0.45 });
  }
  stroke(pen, points(flux), "ink", { width: 1.25 });
  if (template) {
    const model = soften(shown(templateFlux(spectrum, template, z)));
    stroke(pen, points(model), "red", { width: 1.75, alpha: 0.9 });
  }
  return x;
}

// The range holds the steady values, and sharp lines as far as they leave room for the rest.
function drawFluxAxis({ pen, left, right, top, bottom }, steady, flux, view) {
  const log = view.log && !view.flat && steady.some((value) => value > 0);
  const warp = log ? Math.log10 : (value) => value;
  const usable = (values) => Array.from(values, warp).filter(Number.isFinite);
  let [low, high] = [Math.min(...usable(steady)), Math.max(...usable(steady))];
  if (log) low = Math.max(low, high - 3.5);
  const span = high - low || Math.abs(high) || 1;
  high = Math.min(Math.max(...usable(flux)), high + 0.5 * span) + 0.06 * span;
  low -= 0.1 * span;
  const pixel = scale(low, high, bottom, top);
  const y = (value) => (log && value <= 0 ? bottom + 1 : pixel(warp(value)));

  const milli = !view.flat && (log ? 10 ** high : high) < 1;
  let ticks = log ? roundTicks(10 ** low, 10 ** high, 6) : roundTicks(low, high, 7);
  if (log && high - low > 1) {
    const decades = Array.from({ length: 6 }, (_, i) => 10 ** (Math.floor(low) + i));
    ticks = decades.flatMap((decade) => [decade, 2 * decade, 5 * decade]);
  }
  for (const tick of ticks.filter((value) => y(value) >= top && y(value) <= bottom)) {
    stroke(pen, [[left, y(tick)], [right, y(tick)]], "rule");
    write(pen, Number((tick * (milli ? 1000 : 1)).toPrecision(4)), left - 6, y(tick), "muted", "right");
  }
  pen.save();
  pen.translate(7, (top + bottom) / 2);
  pen.rotate(-Math.PI / 2);
  write(pen, view.flat ? "Fraction above the continuum" : `Flux (${milli ? "mJy" : "Jy"})`, 0, 0);
  pen.restore();
  return y;
}

// Where labels crowd, the PAH bands keep theirs.
function drawMarkers({ pen, left, right, top, bottom }, x, z) {
  const taken = Array.from({ length: LABEL_ROWS }, () => []);
  const bandsFirst = [...data.features].sort((a, b) => Number(b[2] === "pah") - Number(a[2] === "pah"));
  for (const [name, wavelength, kind] of bandsFirst) {
    const at = x(Math.log(wavelength * (1 + z)));
    if (at < left || at > right) continue;
    const style = MARKERS[kind] ?? MARKERS.line;
    stroke(pen, [[at, top], [at, bottom]], style.colour, { dash: style.dash, alpha: 0.7 });
    const half = pen.measureText(name).width / 2 + 3;
    const centre = Math.min(at, right + 12 - half);
    const row = taken.findIndex((labels) => labels.every(([c, h]) => Math.abs(c - centre) > h + half));
    if (row < 0) continue;
    taken[row].push([centre, half]);
    write(pen, name, centre, top - 8 - 13 * row, kind === "pah" ? "ink" : "muted");
  }
}
