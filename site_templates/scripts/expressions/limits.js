// Carrying errors and limits through a formula.

export const [UPPER, LOWER] = [-1, 1]; // the side on which the true value lies
const SIGMAS = 3;
const SMALL_STEP = 1e-4; // of an error, to take a slope
const SHARES_OF_A_LIMIT = [0.999, 0.75, 0.5, 0.25, 1e-6];

// Under 3σ, the value (or zero if negative) plus 3σ; null for a detection.
export const limitOf = (value, error) =>
  value != null && error && value < SIGMAS * error ? Math.max(value, 0) + SIGMAS * error : null;

// { value, error, bound } of formula(read), where read(input) is an input's value; null if unknown.
// readings: each input's { value, error, bound }, with a bound of 0 or UPPER.
// A limit may lie anywhere down to zero. If that can both raise and lower the result, as in a ratio
// of two limits, nothing is known. Errors of different inputs are taken as independent.
export function propagate(formula, readings) {
  const moved = (input, to) => formula((other) => (other === input ? to : readings.get(other).value));
  const value = moved(null, null);
  if (!Number.isFinite(value)) return null;
  const sides = new Set();
  let variance = 0;
  for (const [input, reading] of readings) {
    if (reading.bound) {
      for (const share of SHARES_OF_A_LIMIT) sides.add(Math.sign(moved(input, share * reading.value) - value) || 0);
    } else if (reading.error) {
      variance += ((moved(input, reading.value + SMALL_STEP * reading.error) - value) / SMALL_STEP) ** 2;
    }
  }
  sides.delete(0);
  if (sides.size > 1) return null;
  const [bound = 0] = sides;
  return { value, error: bound ? null : Math.sqrt(variance) || null, bound };
}

// The sign of a - b; null if their limits leave it open.
export function signOfDifference(a, b) {
  if (!a || !b) return null;
  const sign = Math.sign(a.value - b.value);
  const sides = [a.bound, -b.bound].filter(Boolean);
  return sides.every((side) => side === (sign || sides[0])) ? (sides[0] ?? sign) : null;
}
