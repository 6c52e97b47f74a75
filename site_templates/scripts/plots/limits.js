// Default axis limits that a bad pixel or two cannot wreck.

export const median = (numbers) => [...numbers].sort((a, b) => a - b)[numbers.length >> 1];

export function runningMedian(array, width) {
  return array.map((_, i) => {
    const first = Math.max(0, Math.min(i - (width >> 1), array.length - width));
    return median(array.slice(first, first + width));
  });
}

export function extremes(array) {
  const finite = array.filter(Number.isFinite);
  return [
    finite.reduce((a, b) => Math.min(a, b), Infinity),
    finite.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
}

// The 1σ scatter from one pixel to the next.
function scatter(array) {
  const steps = array.slice(1).map((value, i) => Math.abs(value - array[i]));
  return 1.05 * (median(steps) ?? 0);
}

// The running median's range, widened for lines and noise but only so far.
export function robustLimits(array) {
  const finite = array.filter(Number.isFinite);
  if (finite.length === 0) return [0, 1];
  const [floor, ceiling] = extremes(runningMedian(finite, 7));
  const span = ceiling - floor || Math.abs(ceiling) || 1;
  const noise = 3 * scatter(finite);
  const reach = (share) => Math.max(share * span, noise);
  const within = (list, below, above) =>
    list.filter((value) => value >= floor - reach(below) && value <= ceiling + reach(above));
  const [low, high] = extremes([
    ...within(finite, 0.25, 0.6),
    ...within(runningMedian(finite, 3), 0.25, 2),
  ]);
  const margin = 0.05 * (high - low || span);
  return [low - margin, high + margin];
}

export function fluxLimits(flux, log) {
  return log ? robustLimits(flux.map(Math.log)).map(Math.exp) : robustLimits(flux);
}

// A log scale suits a steep spectrum that stays clear of zero.
export function suitsLogScale(flux) {
  const [low, high] = extremes(runningMedian(flux, 7));
  return low > 0 && high / low > 6 && flux.filter((value) => value <= 0).length < 3;
}
