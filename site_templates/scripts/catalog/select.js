// From the form to the selected rows, in order.

import { allRows, rowName, values } from "../common/rows.js";
import { decodeRows } from "../common/selection.js";
import { readFilter } from "../expressions/filter.js";
import { readComputed } from "./computed.js";
import { chosenRoles } from "./list-panel.js";
import { matchList } from "./list.js";
import { rankByName } from "./name-search.js";
import { RANGES, observableColumns, upperLimit } from "./observables.js";
import { cone } from "./cone.js";
import { designatedPosition, parsePosition } from "./positions.js";
import { choicesOf, fieldValue, form, numberOf, textOf } from "./state.js";

export const flagsOf = allRows.map((row) => values.flags[row]?.split(/[\s,;|]+/) ?? []);
const everything = allRows.map((row) => ({ row }));
const collator = new Intl.Collator("en", { numeric: true });

function filters() {
  const tests = [];
  const limit = (name, column, passes) => {
    const bound = numberOf(name);
    if (bound != null) tests.push((row) => column[row] != null && passes(column[row], bound));
  };
  limit("zmin", values.z_final, (z, bound) => z >= bound);
  limit("zmax", values.z_final, (z, bound) => z <= bound);
  limit("snr", values.snr, (snr, bound) => snr >= bound);
  for (const suffix of RANGES) {
    const name = textOf(`by${suffix}`);
    if (!name) continue;
    limit(`min${suffix}`, values[name], (value, bound) => value >= bound);
    limit(`max${suffix}`, values[name], (value, bound) => value <= bound);
    const limited = observableColumns.find((column) => column.name === name).limit;
    if (choicesOf("detected").length)
      tests.push((row) => values[name][row] != null && !(limited && upperLimit(name, row)));
  }
  for (const name of ["qf", "status", "z_source", "z_origin", "mir_class"]) {
    const allowed = new Set(choicesOf(name));
    if (allowed.size) tests.push((row) => allowed.has(String(values[name][row] ?? "none")));
  }
  if (textOf("pick")) {
    const picked = new Set(decodeRows(textOf("pick"), allRows.length));
    tests.push((row) => picked.has(row));
  }
  const [wanted, unwanted] = [choicesOf("with"), choicesOf("without")];
  if (wanted.length) tests.push((row) => wanted.some((flag) => flagsOf[row].includes(flag)));
  if (unwanted.length) tests.push((row) => !unwanted.some((flag) => flagsOf[row].includes(flag)));
  return tests;
}

const sortKeys = new Map();

// Per row, a number that sorts as the column does; null where the value is missing.
function sortKey(name) {
  if (!sortKeys.has(name)) {
    const column = name === "name" ? allRows.map(rowName) : values[name];
    const words = [...new Set(column.filter((value) => typeof value === "string"))].sort(
      collator.compare,
    );
    const places = new Map(words.map((word, place) => [word, place]));
    sortKeys.set(
      name,
      column.map((value) => places.get(value) ?? value),
    );
  }
  return sortKeys.get(name);
}

// "z_final" or "-z_final". Missing values come last either way.
function inOrder(matches, order, computed) {
  const name = order.replace(/^-/, "");
  const own = computed.find((column) => column.name === name && column.kind === "number");
  if (!own && !Object.hasOwn(values, name)) return matches;
  const [key, sign] = [own ? allRows.map((row) => own.at(row)?.value) : sortKey(name), order === name ? 1 : -1];
  const present = matches.filter(({ row }) => key[row] != null);
  present.sort((a, b) => sign * (key[a.row] - key[b.row]));
  return present.concat(matches.filter(({ row }) => key[row] == null));
}

// { matches: [{ row, entry?, place?, separation? }], position, list, computed, sorted }, with the
// columns that the filter `mentions`, and for how many other sources it is `undecided`.
export function select() {
  const query = textOf("q");
  const radius = numberOf("radius") ?? Number(fieldValue("radius", { initial: true }));
  const designated = designatedPosition(query);
  const unnamed = designated && !rankByName(query).some((rank) => rank != null);
  const position = unnamed ? designated : parsePosition(query);
  const list = textOf("list") ? matchList(fieldValue("list"), radius, chosenRoles()) : null;
  let matches = list?.matches ?? (position ? cone(position, radius) : everything);
  if (position && list) {
    const near = new Set(cone(position, radius).map(({ row }) => row));
    matches = matches.filter(({ row }) => near.has(row));
  } else if (query && !position) {
    const ranks = rankByName(query);
    matches = [0, 1, 2]
      .map((rank) => matches.filter(({ row }) => ranks[row] === rank))
      .reduce((a, b) => a.concat(b));
  }
  for (const test of filters()) matches = matches.filter(({ row }) => test(row));
  const [filter, computed] = [readFilter(form.elements.where), readComputed(form.elements.add)];
  const undecided = matches.filter(({ row }) => filter.undecided(row)).length;
  matches = inOrder(matches.filter(({ row }) => filter.passes(row)), textOf("sort"), computed);
  return { matches, position, list, computed, undecided, mentions: filter.names, sorted: textOf("sort") !== "" };
}
