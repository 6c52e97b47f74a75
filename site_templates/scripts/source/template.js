// The template to draw at a redshift.

import { runningMedian } from "../plots/limits.js";
import { gaps, models, spectrum } from "./data.js";

function interpolate(x, xs, ys) {
  const after = xs.findIndex((value) => value >= x);
  if (after < 1 || gaps.has(after)) return NaN;
  const share = (x - xs[after - 1]) / (xs[after] - xs[after - 1]);
  return ys[after - 1] + share * (ys[after] - ys[after - 1]);
}

// The features of a fitted model moved to another redshift, over the same continuum.
function slide(model, z) {
  const { wavelength } = spectrum;
  const continuum = runningMedian(model.flux, 41);
  const features = model.flux.map((flux, i) => (continuum[i] > 0 ? flux / continuum[i] : NaN));
  const shift = (1 + model.z) / (1 + z);
  return wavelength.map((w, i) => continuum[i] * interpolate(w * shift, wavelength, features));
}

// Fits exist at the adopted redshift and the leading solutions; elsewhere the nearest one is slid into place.
export function templateAt(z) {
  if (z == null || models.length === 0) return { flux: spectrum.flux.map(() => NaN), note: "" };
  const distance = (model) => Math.abs(Math.log((1 + z) / (1 + model.z)));
  const nearest = models.reduce((a, b) => (distance(b) < distance(a) - 1e-6 ? b : a));
  const fit = `Template ${nearest.template}, fitted at z = ${nearest.z.toFixed(4)}`;
  if (distance(nearest) < 0.002) return { flux: nearest.flux, note: `${fit}.` };
  const note = `${fit}; its features are moved to z = ${z.toFixed(4)} without a new fit.`;
  return { flux: slide(nearest, z), note };
}
