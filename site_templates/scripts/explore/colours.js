// The colours of the scatter plot, and their key.

import { element } from "../common/dom.js";
import { colour, swatch } from "../plots/style.js";
import { categoryLabel } from "./columns.js";
import { categoryInk } from "./inks.js";

const VIRIDIS = ["#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30"];
const keyEntry = (ink, text) => element("li", {}, swatch(ink, "dot"), text);

function byCategory({ categories, text, label, at }, rows) {
  const inks = categories.map((_, i) => colour(categoryInk(i)));
  const key = categories.flatMap((word, i) => (rows.some((row) => at[row] === i) ? [keyEntry(categoryInk(i), categoryLabel(text, word))] : []));
  return { inkOf: (row) => inks[at[row]], key: [element("li", {}, element("b", {}, label)), ...key] };
}

// The ramp spans all but 2% at each end, which take its last colours.
function byValue({ at, bound, log, label }, rows) {
  const known = (row) => at[row] != null && !bound[row];
  const sorted = rows.filter(known).map((row) => at[row]).sort((a, b) => a - b);
  if (!sorted.length) return { inkOf: () => null, key: [] };
  const [low, high] = [0.02, 0.98].map((share) => sorted[Math.floor(share * sorted.length)]);
  const scale = log ? Math.log : (value) => value;
  const step = (value) => Math.floor((VIRIDIS.length * (scale(value) - scale(low))) / (scale(high) - scale(low) || 1));
  const short = (value) => (Math.abs(value) < 1e5 ? String(Number(value.toPrecision(2))) : value.toExponential(1));
  const bar = element("span", { class: "ramp" }, ...VIRIDIS.map((ink) => element("span", { style: `background: ${ink}` })));
  const ends = [`${sorted[0] < low ? "≤ " : ""}${short(low)}`, bar, `${sorted.at(-1) > high ? "≥ " : ""}${short(high)}`];
  return {
    inkOf: (row) => (known(row) ? VIRIDIS[Math.min(Math.max(step(at[row]), 0), VIRIDIS.length - 1)] : null),
    key: [element("li", {}, element("b", {}, label), ...ends)],
  };
}

// A colour for each row, and the items of the key.
export function colours(axis, rows) {
  const [blue, grey] = [colour("blue"), colour("grey")];
  if (!axis) return { inks: rows.map(() => blue), key: [] };
  const { inkOf, key } = (axis.categories ? byCategory : byValue)(axis, rows);
  const inks = rows.map((row) => inkOf(row) ?? grey);
  if (inks.includes(grey)) key.push(keyEntry("grey", axis.bound.some(Boolean) ? "no value, or a limit" : "no value"));
  return { inks, key };
}
