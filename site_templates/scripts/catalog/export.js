// Saving the selection, with every column of the catalog and the observables shown.

import { element } from "../common/dom.js";
import { catalog, rowStem, values } from "../common/rows.js";
import { observableColumns } from "./observables.js";
import { saveSpectra } from "./spectra.js";
import { shownColumns } from "./table.js";

const textColumn = (name, description) => ({ name, type: "str", description, ucd: "meta.note" });

// Columns, each with its cells.
function exportColumns({ matches, position, list }) {
  const shown = new Set(shownColumns({ matches, list }).map(({ name }) => name));
  const observed = observableColumns.filter(
    ({ name }) => shown.has(name) || shown.has(name.replace(/_err$/, "")),
  );
  const separation = {
    name: "separation_arcsec",
    type: "float",
    unit: "arcsec",
    ucd: "pos.angDistance",
    description: "Distance from the position asked for",
  };
  const columns = [
    ...[...catalog.columns, ...observed].map((c) => [c, ({ row }) => values[c.name][row]]),
    list && [textColumn("entry", "The line of the list that matched"), ({ entry }) => entry],
    (list || position) && [
      separation,
      (match) => (match.separation == null ? null : Number(match.separation.toFixed(3))),
    ],
    catalog.simulated && [textColumn("simulated", "These data are simulated"), () => true],
  ];
  return columns.filter(Boolean).map(([column, cell]) => ({ ...column, cells: matches.map(cell) }));
}

const tableRows = (columns, spell) => columns[0].cells.map((_, i) => columns.map((c) => spell(c.cells[i], c)));
const inQuotes = (text) => `"${text.replaceAll('"', '""')}"`;

// Text that a spreadsheet would run as a formula gets a leading apostrophe.
function toCsv(columns) {
  const cell = (value) =>
    typeof value === "string" ? inQuotes(value.replace(/^(?=\s*[=+\-@]|[\t\r])/, "'")) : (value ?? "");
  const lines = [columns.map(({ name }) => name), ...tableRows(columns, cell)];
  return `${lines.map((cells) => cells.join(",")).join("\r\n")}\r\n`;
}

const toJson = (columns) =>
  JSON.stringify(tableRows(columns, (value, { name }) => [name, value]).map(Object.fromEntries));

function toEcsv(columns) {
  const types = { str: "string", int: "int32", float: "float64" };
  const escaped = (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const yaml = (value) => JSON.stringify(value, null, 1).replace(/\n */g, " ").replace(/[^ -~]/g, escaped);
  const declared = ({ name, unit, type, description, ucd }) =>
    `- ${yaml({ name, ...(unit && { unit }), datatype: types[type], description, meta: { ucd } })}`;
  const header = ["%ECSV 1.0", "---", "datatype:", ...columns.map(declared)];
  header.push(`meta: ${yaml({ release: catalog.version })}`);
  const cell = (value, { type }) => (value == null ? '""' : type === "str" ? inQuotes(String(value)) : value);
  const lines = [columns.map(({ name }) => name), ...tableRows(columns, cell)];
  return `${[...header.map((line) => `# ${line}`), ...lines.map((cells) => cells.join(" "))].join("\n")}\n`;
}

function toVotable(columns) {
  const xml = (value) =>
    String(value ?? "")
      .replace(/[\p{Cc}\ufffe\uffff]/gu, " ")
      .replace(/[<>&"]/g, (letter) => `&#${letter.charCodeAt(0)};`);
  function declared({ name, unit, type, description, ucd, cells }) {
    const plain = cells.every((cell) => /^[ -~]*$/.test(cell ?? ""));
    const text = `${plain ? "char" : "unicodeChar"}" arraysize="*`;
    const extras = (unit ? ` unit="${unit.replaceAll(" ", "")}"` : "") + (ucd ? ` ucd="${ucd}"` : "");
    const datatype = { str: text, int: "int", float: "double" }[type];
    return `<FIELD name="${name}" datatype="${datatype}"${extras}><DESCRIPTION>${xml(description)}</DESCRIPTION></FIELD>`;
  }
  return [
    '<?xml version="1.0" encoding="utf-8"?>',
    '<VOTABLE version="1.4" xmlns="http://www.ivoa.net/xml/VOTable/v1.3">',
    '<RESOURCE type="results"><TABLE name="selection">',
    `<PARAM name="release" datatype="char" arraysize="*" value="${xml(catalog.version)}"/>`,
    ...columns.map(declared),
    "<DATA><TABLEDATA>",
    ...tableRows(columns, xml).map((cells) => `<TR><TD>${cells.join("</TD><TD>")}</TD></TR>`),
    "</TABLEDATA></DATA></TABLE></RESOURCE></VOTABLE>\n",
  ].join("\n");
}

export const fileName = (kind, suffix) =>
  `${catalog.simulated ? "simulated-" : ""}${kind}-${catalog.version}.${suffix}`;

export function download(parts, name) {
  const url = URL.createObjectURL(new Blob(parts));
  element("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60000);
}

export function saveSelection(selection, format) {
  if (format === "zip") return saveSpectra([...new Set(selection.matches.map(({ row }) => rowStem(row)))]);
  const write = { csv: toCsv, json: toJson, ecsv: toEcsv, vot: toVotable }[format];
  download([write(exportColumns(selection))], fileName("selection", format));
}
