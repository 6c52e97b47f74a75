// The release's catalog, by column, as scripts/catalog.js defines it.

import { releaseUrl, sourcePath } from "./dom.js";

export const catalog = window.ideosCatalog;
export const values = catalog.values;
export const allRows = Array.from(values.id, (_, row) => row);

export const rowName = (row) => values.name[row] ?? values.id[row];
export const rowStem = (row) => catalog.stems[row] ?? values.id[row];
export const rowUrl = (row) => releaseUrl(sourcePath(rowStem(row)));

// The value, or zero if negative, plus 3σ; null for a detection.
export function upperLimit(name, row) {
  const [value, error] = [values[name][row], values[`${name}_err`]?.[row]];
  return value != null && error && value < 3 * error ? Math.max(value, 0) + 3 * error : null;
}
