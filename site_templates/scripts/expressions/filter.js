// The filter of the catalog and of Explore.

import { table } from "../common/rows.js";
import { compile } from "./compile.js";
import { readField } from "./field.js";

// { names, passes(row), undecided(row) }. An empty field passes every row, and a mistaken one none.
export function readFilter(input) {
  const always = (answer) => ({ names: new Set(), at: () => answer });
  const read = (text) => (text.trim() ? compile(text, table, "condition") : always(true));
  const { names, at } = (input ? readField(input, read) : always(true)) ?? always(false);
  return { names, passes: (row) => at(row) === true, undecided: (row) => at(row) == null };
}
