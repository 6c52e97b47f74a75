// Saving a table. A column is { name, type, description, unit?, ucd?, cells }; null is a missing cell.

import { download } from "./dom.js";
import { catalog } from "./rows.js";

const tableRows = (columns, spell) => columns[0].cells.map((_, i) => columns.map((c) => spell(c.cells[i], c)));
const inQuotes = (text) => `"${text.replaceAll('"', '""')}"`;
const headings = (columns, quote) => columns.map(({ name }) => (/^\w+$/.test(name) ? name : quote(name)));

// Text that a spreadsheet would run as a formula gets a leading apostrophe.
function toCsv(columns) {
  const cell = (value) =>
    typeof value === "string" ? inQuotes(value.replace(/^(?=\s*[=+\-@]|[\t\r])/, "'")) : (value ?? "");
  const lines = [headings(columns, cell), ...tableRows(columns, cell)];
  return `${lines.map((cells) => cells.join(",")).join("\r\n")}\r\n`;
}

const toJson = (columns) =>
  JSON.stringify(tableRows(columns, (value, { name }) => [name, value]).map(Object.fromEntries));

function toEcsv(columns) {
  const types = { str: "string", int: "int32", float: "float64" };
  const escaped = (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const yaml = (value) => JSON.stringify(value, null, 1).replace(/\n */g, " ").replace(/[^ -~]/g, escaped);
  const declared = ({ name, unit, type, description, ucd }) =>
    `- ${yaml({ name, ...(unit && { unit }), datatype: types[type], description, ...(ucd && { meta: { ucd } }) })}`;
  const header = ["%ECSV 1.0", "---", "datatype:", ...columns.map(declared)];
  header.push(`meta: ${yaml({ release: catalog.version })}`);
  const cell = (value, { type }) => (value == null ? '""' : type === "str" ? inQuotes(String(value)) : value);
  const lines = [headings(columns, inQuotes), ...tableRows(columns, cell)];
  return `${[...header.map((line) => `# ${line}`), ...lines.map((cells) => cells.join(" "))].join("\n")}\n`;
}

function toVotable(columns, kind) {
  const xml = (value) =>
    String(value ?? "")
      .replace(/[\p{Cc}\ufffe\uffff]/gu, " ")
      .replace(/[<>&"]/g, (letter) => `&#${letter.charCodeAt(0)};`);
  function declared({ name, unit, type, description, ucd, cells }) {
    const plain = cells.every((cell) => /^[ -~]*$/.test(cell ?? ""));
    const text = `${plain ? "char" : "unicodeChar"}" arraysize="*`;
    const extras = (unit ? ` unit="${unit.replaceAll(" ", "")}"` : "") + (ucd ? ` ucd="${ucd}"` : "");
    const datatype = { str: text, int: "int", float: "double" }[type];
    const id = /^[A-Za-z_]\w*$/.test(name) ? "" : ` ID="${name.replace(/\W|^(?=\d)/g, "_")}"`;
    return `<FIELD${id} name="${xml(name)}" datatype="${datatype}"${extras}><DESCRIPTION>${xml(description)}</DESCRIPTION></FIELD>`;
  }
  return [
    '<?xml version="1.0" encoding="utf-8"?>',
    '<VOTABLE version="1.4" xmlns="http://www.ivoa.net/xml/VOTable/v1.3">',
    `<RESOURCE type="results"><TABLE name="${kind}">`,
    `<PARAM name="release" datatype="char" arraysize="*" value="${xml(catalog.version)}"/>`,
    ...columns.map(declared),
    "<DATA><TABLEDATA>",
    ...tableRows(columns, xml).map((cells) => `<TR><TD>${cells.join("</TD><TD>")}</TD></TR>`),
    "</TABLEDATA></DATA></TABLE></RESOURCE></VOTABLE>\n",
  ].join("\n");
}

export const fileName = (kind, suffix) =>
  `${catalog.simulated ? "simulated-" : ""}${kind}-${catalog.version}.${suffix}`;

export function saveTable(columns, kind, format) {
  const write = { csv: toCsv, json: toJson, ecsv: toEcsv, vot: toVotable }[format];
  const label = { name: "simulated", type: "str", description: "These data are simulated", ucd: "meta.note" };
  const labels = catalog.simulated ? [{ ...label, cells: columns[0].cells.map(() => true) }] : [];
  download([write([...columns, ...labels], kind)], fileName(kind, format));
}
