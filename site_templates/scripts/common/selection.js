// A selection of sources: in an address, and remembered for the tab, so that it can be paged.

import { releaseUrl } from "./dom.js";

// Rows as the steps between them, in base 36. "-" is the empty selection.
export const encodeRows = (rows) =>
  [...new Set(rows)]
    .sort((a, b) => a - b)
    .map((row, i, all) => (row - (all[i - 1] ?? 0)).toString(36))
    .join(".") || "-";

export function decodeRows(text, count) {
  let row = 0;
  const steps = text.split(".").map((step) => parseInt(step, 36));
  return steps.map((step) => (row += step)).filter((place) => place >= 0 && place < count);
}

const selectionKey = () => `ideos-selection ${releaseUrl("")}`;

// stems: of the sources in order, or null for the whole release. The way back is this page.
export function rememberSelection(stems) {
  try {
    if (stems) sessionStorage.setItem(selectionKey(), JSON.stringify({ stems, back: location.href }));
    else sessionStorage.removeItem(selectionKey());
  } catch {
    // Storage is blocked or full: previous and next go through the whole release.
  }
}

export function rememberedSelection() {
  try {
    return JSON.parse(sessionStorage.getItem(selectionKey()));
  } catch {
    return null;
  }
}
