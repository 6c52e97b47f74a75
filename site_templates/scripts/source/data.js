// The source's data: what the page holds, its plot data, and what the release's sources share.

import { byId, loadScript, releaseUrl } from "../common/dom.js";
import { broken, gapsOf } from "../plots/gaps.js";
import { loadPlot } from "../plots/unpack.js";

const inPage = JSON.parse(byId("source-data").textContent);
const shared = loadScript(releaseUrl("scripts/shared.js"));
const [plotted] = await Promise.all([loadPlot(inPage.stem), shared]);
export const source = { ...inPage, ...plotted, ...window.ideosShared };

// The usual markers, and the H₂ lines that matter in this source.
export const features = [...new Map([...source.features, ...source.hydrogen].map((one) => [one.wavelength, one])).values()];

const bright = source.flux.filter((jansky) => jansky > 1).length > 10;
export const unit = bright ? "Jy" : "mJy";
export const inUnit = (fluxes) => fluxes.map((jansky) => (bright ? 1 : 1000) * jansky);

export const spectrum = {
  wavelength: source.wavelength,
  flux: inUnit(source.flux),
  error: source.error && inUnit(source.error),
};
export const orders = source.orders.map((order) => ({
  name: order.name,
  wavelength: order.wavelength,
  flux: inUnit(order.flux),
}));
export const models = source.models.map((model) => ({ ...model, flux: inUnit(model.flux) }));

// A height is the square root of the value over the curve's maximum.
export const { curves } = source;
if (curves) {
  curves.stretch = curves.q.map((_, i) => Math.exp(source.curves.start + i * source.curves.step));
}

export const gaps = gapsOf(spectrum.wavelength);
export const withGaps = (array) => broken(array, gaps);
