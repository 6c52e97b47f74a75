// The panel of "Match a list": loading a file, and showing how the list was read.

import { byId, element, formatCount } from "../common/dom.js";
import { form, setField, textOf } from "./state.js";

const ROLES = ["name", "ra", "dec"];
const MOST_NAMED = 50; // unmatched rows
const roleMenu = (role) => form.querySelector(`[data-role=${role}]`);

// The columns that the reader has chosen, counted from 1 in the address, where 0 is none.
export const chosenRoles = () =>
  Object.fromEntries(ROLES.filter((role) => /^\d+$/.test(textOf(`list${role}`))).map((role) => [role, Number(textOf(`list${role}`)) - 1]));

function decoded(bytes) {
  const marked = { 0xfffe: "utf-16le", 0xfeff: "utf-16be" }[256 * bytes[0] + bytes[1]];
  try {
    return new TextDecoder(marked ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

function votableAsCsv(text) {
  const first = new DOMParser().parseFromString(text, "application/xml").querySelector("TABLE");
  if (!first?.querySelector("TABLEDATA")) throw new Error("is a binary or damaged VOTable");
  const line = (cells) => cells.map((cell) => (/[",\n#]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(",");
  const rows = Array.from(first.querySelectorAll("TR"), (row) => Array.from(row.children, (cell) => cell.textContent));
  return [Array.from(first.querySelectorAll("FIELD"), (one) => one.getAttribute("name") ?? ""), ...rows].map(line).join("\n");
}

function fileText(bytes) {
  const text = decoded(bytes);
  if (text.startsWith("SIMPLE  =")) throw new Error("is a FITS file");
  if (text.startsWith("PK\x03")) throw new Error("is a workbook or an archive");
  if (text.includes("\0")) throw new Error("is not text");
  if (!text.trim()) throw new Error("is empty");
  return /^\s*<.*<VOTABLE|^\s*<VOTABLE/s.test(text) ? votableAsCsv(text) : text;
}

async function loadList(file) {
  try {
    setField("list", fileText(new Uint8Array(await file.arrayBuffer())));
    for (const role of ROLES) setField(`list${role}`, "");
    form.dispatchEvent(new Event("input"));
  } catch (error) {
    byId("unmatched").textContent = `${file.name} ${error.message}. Give the list as CSV, plain text or a VOTable in TABLEDATA.`;
  }
}

function showReading({ columns, roles, targets }) {
  for (const role of ROLES) {
    roleMenu(role).replaceChildren(...["none", ...columns.map(({ name }) => name)].map((name, i) => element("option", { value: i }, name)));
    roleMenu(role).value = Math.max(roles[role] + 1, 0);
  }
  const said = ({ position, names }) =>
    position ? `${position.ra.toFixed(5)}°, ${position.dec.toFixed(5)}°` : `the name “${names[0] ?? ""}”`;
  const placed = targets.filter(({ position }) => position).length;
  byId("list-sample").textContent =
    `${formatCount(placed)} rows are matched by position, and ${formatCount(targets.length - placed)} by name. ` +
    `The first is read as ${said(targets[0])}.`;
}

export function describeList(list, { inAddress }) {
  const isRead = Boolean(list?.targets.length);
  if (byId("list-reading")) byId("list-reading").hidden = !isRead;
  if (!isRead) return byId("unmatched").replaceChildren();
  if (byId("list-reading")) showReading(list);
  const { unmatched, targets } = list;
  const named = unmatched.slice(0, MOST_NAMED).map(({ entry }) => entry).join("; ");
  byId("unmatched").textContent =
    `${formatCount(targets.length - unmatched.length)} of ${formatCount(targets.length)} entries matched.` +
    (inAddress ? "" : " The list is too long for the address, which holds only the sources found.") +
    (unmatched.length ? ` Not found: ${named}${unmatched.length > MOST_NAMED ? "; …" : ""}` : "");
}

byId("list-file")?.addEventListener("input", (event) => {
  event.stopPropagation();
  if (event.target.files.length) loadList(event.target.files[0]).then(() => (event.target.value = ""));
});
for (const role of ROLES) roleMenu(role)?.addEventListener("input", ({ target }) => setField(`list${role}`, target.value));
