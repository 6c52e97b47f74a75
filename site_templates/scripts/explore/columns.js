// The columns that can be plotted, and each as coordinates.

import { allRows, catalog, upperLimit, values } from "../common/rows.js";

Object.assign(values, window.ideosObservables?.values);
const MOST_CATEGORIES = 12;
const categoriesOf = (name) => [...new Set(values[name])].filter((value) => value != null).sort();
const plottable = ({ name, numeric }) =>
  values[name].some((value) => value != null) &&
  (numeric || (!/^(id|name)$|flags$/.test(name) && categoriesOf(name).length <= MOST_CATEGORIES));
export const groups = {
  Catalog: catalog.columns.filter(plottable),
  Observables: window.ideosObservables?.columns.filter(plottable) ?? [],
};
export const columns = new Map(Object.values(groups).flatMap((list) => list.map((c) => [c.name, c])));

const NAMES = { ew_6_2_local: "Equivalent width at 6.2 µm", s_9_7: "Silicate strength" };
const prettyUnit = (unit) => unit.replace("um", "µm").replace("W / m2", "W/m²");

// { label, at: a number or null per row, limit: a flag per row, categories?, log }
export function coordinates(name, log) {
  const { unit, numeric, limit } = columns.get(name);
  const label = (NAMES[name] ?? name) + (unit ? ` (${prettyUnit(unit)})` : "");
  if (!numeric) {
    const categories = categoriesOf(name);
    const at = values[name].map((value) => (value == null ? null : categories.indexOf(value)));
    return { label, at, limit: [], categories, log: false };
  }
  const limits = allRows.map((row) => (limit ? upperLimit(name, row) : null));
  const at = allRows.map((row) => limits[row] ?? values[name][row]);
  return {
    label,
    at: log ? at.map((value) => (value > 0 ? value : null)) : at,
    limit: limits.map((bound) => bound != null),
    categories: null,
    log,
  };
}

// Whether a column's values are nearly all positive, and span over two powers of ten.
export function suitsLog(name) {
  if (!columns.get(name)?.numeric) return false;
  const numbers = coordinates(name, false).at.filter((value) => value != null).sort((a, b) => a - b);
  const [low, high] = [0.02, 0.98].map((share) => numbers[Math.floor(share * numbers.length)]);
  return low > 0 && high / low > 100;
}
