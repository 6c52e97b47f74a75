// Saving the selection: every column of the catalog, the observables and expressions shown, and
// with a list the reader's own columns and the rows that matched nothing.

import { saveTable } from "../common/formats.js";
import { catalog, rowStem, values } from "../common/rows.js";
import { observableColumns } from "./observables.js";
import { saveSpectra } from "./spectra.js";
import { shownColumns } from "./table.js";

// Each function gives columns with a cell(match).
const ofRow = (column, cell) => ({ ...column, cell: ({ row }) => (row == null ? null : (cell(row) ?? null)) });

function publishedColumns(selection) {
  const shown = new Set(shownColumns(selection).map(({ name }) => name));
  const observed = observableColumns.filter(({ name }) => shown.has(name) || shown.has(name.replace(/_err$/, "")));
  return [...catalog.columns, ...observed].map((column) => ofRow(column, (row) => values[column.name][row]));
}

function computedColumns({ name, text, kind, unit, at }) {
  if (kind !== "number") return [ofRow({ name, type: "str", description: text }, (row) => at(row)?.toString())];
  const rounded = (number) => number && Number(number.toPrecision(8));
  const limits = { name: `${name}_limit`, type: "str", description: `Whether ${name} is an upper or a lower 3-sigma limit` };
  return [
    ofRow({ name, type: "float", unit, description: text }, (row) => rounded(at(row)?.value)),
    ofRow({ name: `${name}_err`, type: "float", unit, description: `1-sigma error of ${name}` }, (row) => rounded(at(row)?.error)),
    ofRow(limits, (row) => ({ "-1": "upper", 1: "lower" })[at(row)?.bound]),
  ];
}

function matchColumns({ list, position }) {
  const entry = { name: "entry", type: "str", ucd: "meta.note", description: "The row of the list" };
  const matched = { name: "matched", type: "int", ucd: "meta.code", description: "1 if the row of the list has a source, else 0" };
  const separation = { name: "separation_arcsec", type: "float", unit: "arcsec", ucd: "pos.angDistance", description: "Distance from the position asked for" };
  return [
    list && { ...entry, cell: (match) => match.entry },
    (list || position) && { ...separation, cell: (match) => (match.separation == null ? null : Number(match.separation.toFixed(3))) },
    list && { ...matched, cell: ({ row }) => Number(row != null) },
    ...(list?.columns ?? []).map((own) => ({ ...own, description: "From the list", cell: ({ place }) => own.cells[place] })),
  ].filter(Boolean);
}

export function saveSelection(selection, format) {
  const { matches, list, computed, sorted } = selection;
  if (format === "zip") return saveSpectra([...new Set(matches.map(({ row }) => rowStem(row)))]);
  const rows = [...matches, ...(list?.unmatched ?? [])];
  if (list && !sorted) rows.sort((a, b) => a.place - b.place);
  const taken = new Set(["simulated"]);
  const columns = [...publishedColumns(selection), ...computed.flatMap(computedColumns), ...matchColumns(selection)];
  function filled({ name, cell, ...column }) {
    while (taken.has(name.toLowerCase())) name = `my_${name}`;
    taken.add(name.toLowerCase());
    return { ...column, name, cells: rows.map(cell) };
  }
  saveTable(columns.map(filled), "selection", format);
}
