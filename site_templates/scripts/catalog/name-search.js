// Finding sources by name.

import { allRows, values, catalog } from "../common/rows.js";
import { exactKey, looseKeys } from "./names.js";

const namesOf = (row) => [values.name[row] ?? "", values.id[row], ...catalog.aliases[row]];
const haystacks = allRows.map((row) => `|${namesOf(row).flatMap(looseKeys).join("|")}|`);

// Per row: 0 for a whole name, 1 for the start of one, 2 for a part, undefined for no match.
export function rankByName(query) {
  const ranks = new Array(allRows.length);
  for (const key of new Set(looseKeys(query.trim()).filter(Boolean))) {
    const [start, whole] = [`|${key}`, `|${key}|`];
    haystacks.forEach((haystack, row) => {
      if (!haystack.includes(key)) return;
      const rank = !haystack.includes(start) ? 2 : haystack.includes(whole) ? 0 : 1;
      ranks[row] = Math.min(rank, ranks[row] ?? rank);
    });
  }
  return ranks;
}

let rowsByKey = null;

export function rowsNamed(name) {
  if (!rowsByKey) {
    rowsByKey = new Map();
    for (const row of allRows) {
      for (const key of new Set(namesOf(row).map(exactKey).filter(Boolean))) {
        if (!rowsByKey.has(key)) rowsByKey.set(key, []);
        rowsByKey.get(key).push(row);
      }
    }
  }
  return rowsByKey.get(exactKey(name)) ?? [];
}
