// Matching a list of names or positions.

import { cone } from "./cone.js";
import { rowsNamed } from "./name-search.js";
import { designatedPosition } from "./positions.js";
import { readTargets } from "./targets.js";

// A position decides. Where it has several sources, those that also bear the row's names are kept.
function matchTarget({ position, names }, radius) {
  const named = names.map(rowsNamed).filter((rows) => rows.length);
  const designated = named.length ? null : names.map(designatedPosition).find(Boolean);
  const place = position ?? designated;
  let matches = place ? cone(place, radius) : (named[0] ?? []).map((row) => ({ row }));
  for (const rows of named) {
    const both = matches.filter(({ row }) => rows.includes(row));
    if (both.length) matches = both;
  }
  return matches;
}

let lastList = {};

// What readTargets gives, with matches: [{ row, entry, place, separation }] in the list's order,
// and unmatched: [{ entry, place }]. An entry is a row's text, and its place its number from 0.
export function matchList(text, radius, chosen) {
  const asked = JSON.stringify([text, radius, chosen]);
  if (lastList.asked === asked) return lastList;
  const list = readTargets(text, chosen);
  const entries = list.targets.map((target, place) => {
    const isLong = target.text.length > 60 && (target.names[0] || target.position);
    return { entry: isLong ? (target.names[0] ?? `${target.position.ra} ${target.position.dec}`) : target.text, place };
  });
  const found = list.targets.map((target, place) => matchTarget(target, radius).map((match) => ({ ...match, ...entries[place] })));
  lastList = { ...list, asked, matches: found.flat(), unmatched: entries.filter(({ place }) => !found[place].length) };
  return lastList;
}
