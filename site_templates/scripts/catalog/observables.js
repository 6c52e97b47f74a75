// The observables are several times the size of the catalog, and are loaded when first asked for.

const observableNames = new Set(
  Array.from(form.querySelectorAll("[data-observable]"), (box) => box.value),
);
const RANGES = observableNames.size ? ["", "2"] : [];
let observableColumns = [];
let loadingObservables = null;

// A promise, if the form needs them and they are not here yet.
function pendingObservables() {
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

function observableText({ name, digits, limit }, row) {
  const bound = limit ? upperLimit(name, row) : null;
  const value = bound ?? values[name][row];
  const size = Math.abs(value);
  const text = size && size < 1e-3 ? value.toExponential(digits - 1) : value.toPrecision(digits);
  return bound == null ? text : `< ${text}`;
}
