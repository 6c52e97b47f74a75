// What each row of a list asks for: a position, or a name.

import { readCells, roleOf, typed } from "./cells.js";
import { parsePosition } from "./positions.js";

// A cell with a decimal point, and without an exponent.
function decimal(cell) {
  const text = cell.replace(/(?<=\d),(?=\d)/, ".").replace(/^−/, "-");
  return /^[+-]?[\d.]+e[+-]?\d+$/i.test(text) ? Number(text).toFixed(12).replace(/\.?0+$/, "") : text;
}

const isCoordinate = (cell = "") => /^[+-]?\d[\d\shdm°]*[.:hd°]|^[+-]?\d+ +\d/.test(decimal(cell));

// Two cells are one coordinate each, so "1" and "22.8" cannot be taken for an hour and its minutes.
function positionOf(ra = "", dec = "", inHours = false) {
  if (!ra || !dec) return null;
  const first = decimal(ra).replace(/^[\d.]+$/, inHours ? "$&h" : "$&").replace(/^(\d+) +/, "$1:");
  return parsePosition(`${first} ${decimal(dec).replace(/^(?=[\d.])/, "+")}`);
}

const isPairAt = (cells, i) => isCoordinate(cells[i]) && isCoordinate(cells[i + 1]) && positionOf(cells[i], cells[i + 1]);

// The first place where every row with a position has one, or -1. In one row alone, a redshift and
// a small right ascension would pass for a position.
function sharedPlace(rows) {
  const placed = rows.map(({ cells }) => cells).filter((cells) => cells.some((_, i) => isPairAt(cells, i)));
  return placed[0]?.findIndex((_, i) => placed.every((cells) => isPairAt(cells, i))) ?? -1;
}

// [first, count] of the cells that hold a position: six sexagesimal ones, or else two.
function placeOfPosition(cells, shared) {
  const isSix = (i) => cells.length >= i + 6 && /^\d\d? \d\d? [\d.]+ [+\-−]?\d\d? \d\d? [\d.]+$/.test(cells.slice(i, i + 6).join(" "));
  const six = cells.findIndex((_, i) => isSix(i) && parsePosition(cells.slice(i, i + 6).join(" ")));
  if (six >= 0) return [six, 6];
  const two = isPairAt(cells, shared) ? shared : cells.findIndex((_, i) => isPairAt(cells, i));
  return two >= 0 ? [two, 2] : null;
}

// A row that does not fit a header: its coordinates get a cell each, and a name with spaces one.
function regrouped({ text, cells, spaced }, shared) {
  const place = placeOfPosition(cells, shared) ?? (parsePosition(text) && cells.length % 2 === 0 ? [0, cells.length] : null);
  if (!place) return { text, cells: spaced ? [cells.join(" ")] : cells };
  const [first, count] = place;
  const before = spaced && first ? [cells.slice(0, first).join(" ")] : cells.slice(0, first);
  const halves = [0, 1].map((half) => cells.slice(first + (half * count) / 2, first + ((half + 1) * count) / 2).join(" "));
  return { text, cells: [...before, ...halves, ...cells.slice(first + count)], ra: before.length };
}

// chosen: the reader's { name, ra, dec }, each a column's place, -1 for none, or undefined.
// Returns { columns: [{ name, type, cells }], roles, targets: [{ text, position, names }] }.
export function readTargets(text, chosen = {}) {
  const { header, rows: cut } = readCells(text);
  const fits = (row) => header && (!row.spaced || row.cells.length === header.length);
  const shared = sharedPlace(cut);
  const rows = cut.map((row) => (fits(row) ? row : regrouped(row, shared)));
  const width = rows.reduce((most, { cells }) => Math.max(most, cells.length), header?.length ?? 0);
  const columns = Array.from({ length: width }, (_, i) => ({
    name: header?.[i] || `col${i + 1}`,
    ...typed(rows.map(({ cells }) => cells[i] ?? "")),
  }));
  const headed = (role) => (header?.some((name) => roleOf(name) === role) ? header.findIndex((name) => roleOf(name) === role) : undefined);
  const fixed = Object.fromEntries(["name", "ra", "dec"].map((role) => [role, chosen[role] ?? headed(role)]));
  const inHours = /hours/i.test(header?.[fixed.ra] ?? "");

  function target({ text: line, cells, ra: found }) {
    const [first, count] = found == null ? (placeOfPosition(cells, shared) ?? [-2, 0]) : [found, 2];
    const guessed = fixed.name == null || !header ? first : -2; // beside a column of names, numbers may be anything
    const [ra, dec] = [fixed.ra ?? guessed, fixed.dec ?? guessed + count / 2];
    const isSix = count === 6 && (fixed.ra ?? first) === first && fixed.dec == null;
    const position = isSix ? parsePosition(cells.slice(first, first + 6).join(" ")) : positionOf(cells[ra], cells[dec], inHours);
    const name = fixed.name ?? headed("id") ?? (ra === 0 ? -1 : 0);
    const names = [cells[name], chosen.name == null && cells[headed("id")], !header && line].filter(Boolean);
    return { text: line, position, names, roles: { name, ra: position || fixed.ra != null ? ra : -1, dec: position || fixed.dec != null ? dec : -1 } };
  }
  const targets = rows.map(target);
  return { columns, targets, roles: (targets.find(({ position }) => position) ?? targets[0])?.roles };
}
