// The observables are several times the size of the catalog, and are loaded when first asked for.

import { byId, loadScript, releaseUrl } from "../common/dom.js";
import { upperLimit, values } from "../common/rows.js";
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
    byId("observables").open;
  if (!needed) return null;
  return (loadingObservables ??= loadScript(releaseUrl("scripts/observables.js")).then(() => {
    Object.assign(values, window.ideosObservables.values);
    observableColumns = window.ideosObservables.columns;
  }));
}

export function observableText({ name, digits, limit }, row) {
  const bound = limit ? upperLimit(name, row) : null;
  const value = bound ?? values[name][row];
  const size = Math.abs(value);
  const text = size && size < 1e-3 ? value.toExponential(digits - 1) : value.toPrecision(digits);
  return bound == null ? text : `< ${text}`;
}
