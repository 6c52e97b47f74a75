// A source's plot data, as builder/release/data/plot_data.py packs them.

import { loadScript, releaseUrl } from "../common/dom.js";

export function fromFloat16(bits) {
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
export async function unpack(value) {
  if (value === null || typeof value !== "object") return value;
  if (value.zlib) return unpackArray(value);
  const parts = await Promise.all(Object.values(value).map(unpack));
  const keys = Object.keys(value);
  return Array.isArray(value) ? parts : Object.fromEntries(keys.map((key, i) => [key, parts[i]]));
}

const plotData = new Map();

// A script's load event follows at once on its run, so no other's data can come between.
export function loadPlot(stem) {
  if (!plotData.has(stem)) {
    const loaded = loadScript(releaseUrl(`plots/${encodeURIComponent(stem)}.js`));
    plotData.set(stem, loaded.then(() => unpack(window.ideosPlot)));
  }
  return plotData.get(stem);
}
