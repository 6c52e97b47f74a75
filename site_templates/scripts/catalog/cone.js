// Cone search.

import { allRows, values } from "../common/rows.js";

const RADIAN = Math.PI / 180;

function arcsecondsBetween({ ra, dec }, row) {
  const haversine = (degrees) => Math.sin((degrees * RADIAN) / 2) ** 2;
  const across = Math.cos(dec * RADIAN) * Math.cos(values.dec[row] * RADIAN);
  const sum = haversine(values.dec[row] - dec) + across * haversine(values.ra[row] - ra);
  return (7200 * Math.asin(Math.min(1, Math.sqrt(sum)))) / RADIAN;
}

const byDeclination = allRows
  .filter((row) => values.ra[row] != null && values.dec[row] != null)
  .sort((a, b) => values.dec[a] - values.dec[b]);

// [{ row, separation }] within radius (arcsec), nearest first.
export function cone(position, radius) {
  let [low, high] = [0, byDeclination.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values.dec[byDeclination[middle]] < position.dec - radius / 3600) low = middle + 1;
    else high = middle;
  }
  const found = [];
  for (let i = low; values.dec[byDeclination[i]] <= position.dec + radius / 3600; i++) {
    const separation = arcsecondsBetween(position, byDeclination[i]);
    if (separation <= radius) found.push({ row: byDeclination[i], separation });
  }
  return found.sort((a, b) => a.separation - b.separation);
}

// { row, separation } of the source nearest to a position; undefined if none has one.
export const nearestTo = (position) =>
  byDeclination
    .map((row) => ({ row, separation: arcsecondsBetween(position, row) }))
    .reduce((best, next) => (best?.separation <= next.separation ? best : next), undefined);
