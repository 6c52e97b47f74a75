// The columns that can be plotted, and any expression of them as coordinates.

import { addObservables, allRows, catalog, table, values } from "../common/rows.js";
import { compile, prettyUnit } from "../expressions/compile.js";
import { Mistake } from "../expressions/parse.js";

const MOST_CATEGORIES = 12;

const distinctOf = (list) => [...new Set(list)].filter((value) => value != null).sort();
export const categoriesOf = (name) => distinctOf(values[name]);
export const categoryLabel = (name, word) =>
  name === "mir_class" ? `${word} ${window.ideosShared.classes[word]?.toLowerCase() ?? ""}` : word;

const observedColumns = addObservables();
const plottable = ({ name, numeric }) =>
  values[name].some((value) => value != null) &&
  (numeric || (!/^(id|name)$|flags$/.test(name) && categoriesOf(name).length <= MOST_CATEGORIES));
export const columnGroups = { Observables: observedColumns.filter(plottable), Catalog: catalog.columns.filter(plottable) };
export const plottables = new Map([...columnGroups.Catalog, ...columnGroups.Observables].map((c) => [c.name, c]));

// { label, categories? }, and per row: at (a number or null), bound (see limits.js), error. Throws a Mistake.
export function coordinates(text) {
  const { kind, label, unit, at } = compile(text, table);
  const found = allRows.map(at);
  if (kind === "number") {
    const each = (key) => found.map((one) => one?.[key] ?? null);
    return { text, label: label + (unit ? ` (${prettyUnit(unit)})` : ""), at: each("value"), bound: each("bound"), error: each("error") };
  }
  const words = found.map((one) => (typeof one === "boolean" ? (one ? "yes" : "no") : one));
  const categories = distinctOf(words);
  if (categories.length > MOST_CATEGORIES) throw new Mistake("This has too many different words to plot.", { from: 0, to: text.length });
  return { text, label, categories, at: words.map((word) => (word == null ? null : categories.indexOf(word))), bound: [], error: [] };
}

export function onScale(axis, log) {
  return log && !axis.categories ? { ...axis, log, at: axis.at.map((value) => (value > 0 ? value : null)) } : { ...axis, log: false };
}

// Whether the values are nearly all positive, and span over two powers of ten or are a ratio.
export function suitsLog({ text, at, categories }) {
  if (categories) return false;
  const numbers = at.filter((value) => value != null).sort((a, b) => a - b);
  const [low, high] = [0.02, 0.98].map((share) => numbers[Math.floor(share * numbers.length)]);
  return text === "ew_6_2_local" || (low > 0 && (high / low > 100 || /^\w+ *\/ *[a-z]\w*$/.test(text)));
}
