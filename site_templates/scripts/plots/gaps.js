// Where a spectrum lacks an order, across which nothing is drawn.

const WIDEST_STEP = 1.06; // the ratio of neighbouring wavelengths

// The indices of the pixels that follow a gap.
export const gapsOf = (wavelength) =>
  new Set(wavelength.flatMap((w, i) => (w / wavelength[i - 1] > WIDEST_STEP ? [i] : [])));

// [first, end] of each run of pixels between gaps.
export function runsOf(wavelength) {
  const edges = [0, ...gapsOf(wavelength), wavelength.length];
  return edges.slice(1).map((end, i) => [edges[i], end]);
}

// With a NaN at each gap, which breaks a line.
export const broken = (array, gaps) => array.flatMap((value, i) => (gaps.has(i) ? [NaN, value] : [value]));
