// Matching a pasted list of names or positions.

import { rowsNamed } from "./name-search.js";
import { cone } from "./cone.js";
import { designatedPosition, parsePosition } from "./positions.js";

// The first two neighbouring cells that both look like coordinates, as one text.
function coordinatePair(cells) {
  const isCoordinate = (cell) => /^[+\-−]?\d[\d\shdm]*[.:]/.test(cell ?? "");
  const first = cells.findIndex((cell, i) => isCoordinate(cell) && isCoordinate(cells[i + 1]));
  return first < 0 ? "" : `${cells[first]} ${cells[first + 1]}`;
}

// A line is a name, a position, or a row of a table that holds either.
function matchLine(line, radius) {
  const text = line.replaceAll('"', " ").trim();
  const named = rowsNamed(text);
  if (named.length) return named.map((row) => ({ row }));
  const cells = text.split(/\s*[\t,;|]\s*/);
  const words = text.split(/\s+/);
  const readings = [text, coordinatePair(cells), coordinatePair(words), words.slice(-6).join(" ")];
  const position = readings.map(parsePosition).find(Boolean);
  if (position) return cone(position, radius);
  const first = rowsNamed(cells[0]).map((row) => ({ row }));
  const designated = first.length ? null : designatedPosition(cells[0]);
  return designated ? cone(designated, radius) : first;
}

let lastList = {};

// { matches: [{ row, entry, separation }] in the list's order, unmatched: [line], count }
export function matchList(text, radius) {
  if (lastList.text === text && lastList.radius === radius) return lastList;
  const lines = text
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter((line) => line && !line.startsWith("#"));
  const found = lines.map((entry) =>
    matchLine(entry, radius).map((match) => ({ ...match, entry })),
  );
  const unmatched = lines.filter((_, i) => found[i].length === 0);
  lastList = { text, radius, matches: found.flat(), unmatched, count: lines.length };
  return lastList;
}
