// The source's data, as builder/site/plot_data.py packs them.

function fromFloat16(bits) {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  const size = exponent ? 2 ** (exponent - 15) * (1 + fraction) : 2 ** -14 * fraction;
  return exponent === 31 ? NaN : bits >> 15 ? -size : size;
}

async function unpackArray({ scale, size, zlib }) {
  const deflated = new Blob([Uint8Array.from(atob(zlib), (letter) => letter.charCodeAt(0))]);
  const inflated = deflated.stream().pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(inflated).arrayBuffer());
  const bits = new (size === 2 ? Uint16Array : Uint32Array)(planes.length / size);
  bits.forEach((_, i) => {
    let sum = bits[i - 1] ?? 0;
    for (let plane = 0; plane < size; plane++) sum += planes[plane * bits.length + i] * 256 ** plane;
    bits[i] = sum;
  });
  const floats = size === 2 ? Array.from(bits, fromFloat16) : new Float32Array(bits.buffer);
  return Array.from(floats, (value) => scale * value);
}

// The value with every packed array in it unpacked.
async function unpack(value) {
  if (value === null || typeof value !== "object") return value;
  if (value.zlib) return unpackArray(value);
  const parts = await Promise.all(Object.values(value).map(unpack));
  const keys = Object.keys(value);
  return Array.isArray(value) ? parts : Object.fromEntries(keys.map((key, i) => [key, parts[i]]));
}

const inPage = JSON.parse(byId("source-data").textContent);
const plotFile = inPage.plot.split("/").map(encodeURIComponent).join("/");
await Promise.all([plotFile, "scripts/shared.js"].map((path) => loadScript(releaseUrl(path))));
const source = { ...inPage, ...(await unpack(window.ideosPlot)), ...window.ideosShared };

const bright = source.flux.filter((jansky) => jansky > 1).length > 10;
const unit = bright ? "Jy" : "mJy";
const inUnit = (fluxes) => fluxes.map((jansky) => (bright ? 1 : 1000) * jansky);

const spectrum = {
  wavelength: source.wavelength,
  flux: inUnit(source.flux),
  error: source.error && inUnit(source.error),
};
const orders = source.orders.map((order) => ({
  name: order.name,
  wavelength: order.wavelength,
  flux: inUnit(order.flux),
}));
const models = source.models.map((model) => ({ ...model, flux: inUnit(model.flux) }));

// A height is the square root of the value over the curve's maximum.
const { curves } = source;
if (curves) {
  curves.stretch = curves.q.map((_, i) => Math.exp(source.curves.start + i * source.curves.step));
}

// Indices that start a new run of pixels: lines are not drawn across missing orders.
const gaps = new Set(
  spectrum.wavelength.flatMap((w, i, all) => (i > 0 && w / all[i - 1] > 1.06 ? [i] : [])),
);
const withGaps = (array) => array.flatMap((value, i) => (gaps.has(i) ? [NaN, value] : [value]));
