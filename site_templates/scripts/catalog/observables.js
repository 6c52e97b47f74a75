// The observables are several times the size of the catalog, and are loaded when first asked for.

import { byId, loadScript, releaseUrl } from "../common/dom.js";
import { addObservables, values } from "../common/rows.js";
import { UPPER, limitOf } from "../expressions/limits.js";
import { choicesOf, form, textOf } from "./state.js";

const observableNames = new Set(
  Array.from(form.querySelectorAll("[data-observable]"), (box) => box.value),
);
export const RANGES = observableNames.size ? ["", "2"] : [];
export let observableColumns = [];
let loadingObservables = null;

// A promise, if the form needs them and they are not here yet.
export function pendingObservables() {
  if (observableColumns.length || !observableNames.size) return null;
  const named = [...choicesOf("columns"), textOf("sort").replace(/^-/, "")];
  const needed =
    named.some((name) => observableNames.has(name)) ||
    RANGES.some((suffix) => textOf(`by${suffix}`)) ||
    choicesOf("mir_class").length ||
    textOf("where") ||
    textOf("add") ||
    document.activeElement.matches(".expression input") ||
    byId("observables").open;
  if (!needed) return null;
  return (loadingObservables ??= loadScript(releaseUrl("scripts/observables.js")).then(() => {
    observableColumns = addObservables();
  }));
}

export const upperLimit = (name, row) => limitOf(values[name][row], values[`${name}_err`]?.[row]);

// bound: see limits.js.
export function numberText({ value, bound }, digits = 3) {
  const size = Math.abs(value);
  const text = size && size < 1e-3 ? value.toExponential(digits - 1) : value.toPrecision(digits);
  return bound ? `${bound < 0 ? "<" : ">"} ${text}` : text;
}

export function observableText({ name, digits, limit }, row) {
  const bound = limit ? upperLimit(name, row) : null;
  return numberText({ value: bound ?? values[name][row], bound: bound == null ? 0 : UPPER }, digits);
}
