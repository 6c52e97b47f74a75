// The release's catalog, by column, as scripts/catalog.js defines it.

import { releaseUrl, sourcePath, statusBadge } from "./dom.js";

export const catalog = window.ideosCatalog;
export const values = catalog.values;
export const allRows = Array.from(values.id, (_, row) => row);

export const rowName = (row) => values.name[row] ?? values.id[row];
export const rowStem = (row) => catalog.stems[row] ?? values.id[row];
export const rowUrl = (row) => releaseUrl(sourcePath(rowStem(row)));

export const rowBadge = (row) => statusBadge(values.status[row], /\bweak_match\b/.test(values.flags[row]));

// What expressions can name.
export const table = { columns: new Map(catalog.columns.map((column) => [column.name, column])), values };

// Joins the observables, if scripts/observables.js has been loaded; returns their columns.
export function addObservables() {
  const observed = window.ideosObservables ?? { columns: [], values: {} };
  Object.assign(values, observed.values);
  for (const column of observed.columns) table.columns.set(column.name, column);
  return observed.columns;
}
