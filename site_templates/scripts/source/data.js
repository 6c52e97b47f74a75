// The source's data, as builder/site/plot_data.py packs them into the page.

const source = JSON.parse(byId("source-data").textContent);

const unpackBytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
const unpackFloats = (text) => Array.from(new Float32Array(unpackBytes(text).buffer));

const bright = unpackFloats(source.flux).filter((jansky) => jansky > 1).length > 10;
const unit = bright ? "Jy" : "mJy";
const unpackFlux = (text) => unpackFloats(text).map((jansky) => (bright ? 1 : 1000) * jansky);

const spectrum = {
  wavelength: unpackFloats(source.wavelength),
  flux: unpackFlux(source.flux),
  error: source.error && unpackFlux(source.error),
};
const orders = source.orders.map((order) => ({
  name: order.name,
  wavelength: unpackFloats(order.wavelength),
  flux: unpackFlux(order.flux),
}));
const models = source.models.map((model) => ({ ...model, flux: unpackFlux(model.flux) }));

// A height is the square root of the value over the curve's maximum.
const unpackCurve = (text) => Array.from(unpackBytes(text), (level) => level / 255);
const curves = source.curves && {
  q: unpackCurve(source.curves.q),
  posterior: unpackCurve(source.curves.posterior),
};
if (curves) {
  curves.stretch = curves.q.map((_, i) => Math.exp(source.curves.start + i * source.curves.step));
}

// Indices that start a new run of pixels: lines are not drawn across missing orders.
const gaps = new Set(
  spectrum.wavelength.flatMap((w, i, all) => (i > 0 && w / all[i - 1] > 1.06 ? [i] : [])),
);
const withGaps = (array) => array.flatMap((value, i) => (gaps.has(i) ? [NaN, value] : [value]));
