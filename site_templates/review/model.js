// What the spectrum plot shows: smoothing, and a template laid over the data at any redshift.
// This is a guide for the eye; no catalog value comes from it.

import { clamp, data, floats } from "./dom.js";

const CONTINUUM_WIDTH = 0.16; // σ of the continuum's kernel, in ln λ
const KNOTS = 40;

export function unpackSpectrum({ wavelength, flux, error }) {
  const spectrum = { x: floats(wavelength).map(Math.log), flux: floats(flux) };
  spectrum.error = error && floats(error);
  // A gap is a step far wider than those beside it: a missing order.
  spectrum.afterGap = Array.from(spectrum.x).map((x, i, all) => {
    const beside = Math.min(all[i - 1] - all[i - 2] || Infinity, all[i + 1] - x || Infinity);
    return x - all[i - 1] > Math.max(6 * beside, 0.03);
  });
  spectrum.steady = runningMedian(spectrum.flux);
  spectrum.continuum = smoothScale(spectrum.x, spectrum.steady, spectrum.x.map(() => 1));
  return spectrum;
}

// Over three pixels, so that one rogue pixel sets neither the continuum nor the axis.
function runningMedian(values) {
  return values.map((_, i) => {
    const start = clamp(i - 1, 0, Math.max(values.length - 3, 0));
    const window = values.slice(start, start + 3).sort();
    return window[window.length >> 1];
  });
}

function interpolate(xs, ys, x) {
  if (!(x >= xs[0] && x <= xs.at(-1))) return NaN;
  let [low, high] = [0, xs.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (xs[middle] > x) high = middle;
    else low = middle;
  }
  return ys[low] + ((ys[high] - ys[low]) * (x - xs[low])) / (xs[high] - xs[low] || 1);
}

// The smooth function s for which s × shape follows the flux: local linear regression.
function smoothScale(xs, flux, shape) {
  const knots = Array.from({ length: KNOTS }, (_, k) => xs[0] + ((xs.at(-1) - xs[0]) * k) / (KNOTS - 1));
  knots[KNOTS - 1] = xs.at(-1);
  const values = knots.map((knot) => {
    let [w, wd, wdd, wy, wdy] = [0, 0, 0, 0, 0];
    xs.forEach((x, i) => {
      if (!(shape[i] > 0)) return;
      const d = x - knot;
      const kernel = Math.exp(-0.5 * (d / CONTINUUM_WIDTH) ** 2);
      w += kernel * shape[i];
      wd += kernel * shape[i] * d;
      wdd += kernel * shape[i] * d * d;
      wy += kernel * flux[i];
      wdy += kernel * flux[i] * d;
    });
    const determinant = w * wdd - wd * wd;
    return determinant > 1e-6 * w * w ? (wdd * wy - wd * wdy) / determinant : wy / w;
  });
  return xs.map((x) => interpolate(knots, values, x));
}

const unpackedTemplates = new Map();
export function templateFlux(spectrum, name, z) {
  if (!unpackedTemplates.has(name)) {
    const [wavelength, flux] = data.templates[name].map(floats);
    unpackedTemplates.set(name, [wavelength.map(Math.log), flux]);
  }
  const [xs, flux] = unpackedTemplates.get(name);
  const shape = spectrum.x.map((x) => interpolate(xs, flux, x - Math.log1p(z)));
  return smoothScale(spectrum.x, spectrum.steady, shape).map((scale, i) => scale * shape[i]);
}

// A Gaussian of σ pixels that does not reach across a gap.
export function smoothed(values, sigma, afterGap) {
  if (!sigma) return values;
  return values.map((centre, i) => {
    let [sum, weight] = [centre, 1];
    for (const direction of [-1, 1]) {
      for (let j = i + direction; Math.abs(j - i) <= 3 * sigma; j += direction) {
        if (!Number.isFinite(values[j]) || afterGap[Math.max(j, j - direction)]) break;
        const kernel = Math.exp(-0.5 * ((j - i) / sigma) ** 2);
        sum += kernel * values[j];
        weight += kernel;
      }
    }
    return sum / weight;
  });
}

// Flux as the view wants it: as it is, or as a fraction above the continuum.
export function displayed(spectrum, values, view) {
  if (!view.flat) return values;
  const floor = 0.5 * spectrum.flux.map(Math.abs).sort()[spectrum.flux.length >> 1] || 1;
  return values.map((v, i) => (v - spectrum.continuum[i]) / Math.max(spectrum.continuum[i], floor));
}
