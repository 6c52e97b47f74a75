// One page of the selection as a table.

import { byId, element, svgElement } from "../common/dom.js";
import { rowBadge, rowName, rowUrl, table, values } from "../common/rows.js";
import { prettyUnit } from "../expressions/compile.js";
import { RANGES, numberText, observableText } from "./observables.js";
import { flagsOf } from "./select.js";
import { choicesOf, fieldValue, textOf } from "./state.js";

export const PAGE_SIZE = 25;

// scripts/previews.js has a letter per wavelength bin: "0" to "o" by height, a space for no data.
function preview(row) {
  const letters = window.ideosPreviews?.[row] ?? "";
  const steps = Array.from(letters, (letter, i) =>
    letter === " "
      ? ""
      : `${(letters[i - 1] ?? " ") === " " ? "M" : "L"}${i} ${111 - letter.charCodeAt(0)}`,
  );
  const frame = { viewBox: `0 -3 ${letters.length} 69`, preserveAspectRatio: "none" };
  const path = svgElement("path", { d: steps.join("") });
  return svgElement("svg", { ...frame, class: "preview", "aria-hidden": "true" }, path);
}

function cellContent(column, row) {
  const { name, decimals } = column;
  const value = values[name][row];
  if (name === "name") return element("a", { href: rowUrl(row) }, rowName(row));
  if (name === "status") return rowBadge(row);
  if (value == null || value === "") return "–";
  if (name === "flags") return flagsOf[row].join(", ");
  if (column.digits && column.numeric) return observableText(column, row);
  return decimals == null ? String(value) : value.toFixed(decimals);
}

function sortButton({ name, label, unit, description }) {
  const words = element("span", {}, label);
  return element("button", { type: "button", "data-sort": name, title: description }, words, unit ? `${name} (${prettyUnit(unit)})` : name);
}

function computedContent({ kind, at }, row) {
  const found = at(row);
  return found == null ? "–" : kind === "number" ? numberText(found) : String(found);
}

// [{ name?, heading, numeric, content(match) }]. What the reader asked for comes before the usual
// columns, so that it is on the screen.
export function shownColumns({ matches, list, computed, mentions }) {
  const [chosen, usual] = [choicesOf("columns"), fieldValue("columns", { initial: true }).split(",")];
  const wanted = [...new Set([...chosen, ...RANGES.map((suffix) => textOf(`by${suffix}`)), ...mentions])];
  const published = (names) =>
    names
      .filter((name) => table.columns.has(name))
      .map((name) => table.columns.get(name))
      .map((column) => ({ ...column, heading: sortButton(column), content: ({ row }) => cellContent(column, row) }));
  const [first] = published(["name"]);
  const rest = published(wanted.filter((name) => usual.includes(name)));
  const asked = [
    ...computed.map((column) => ({
      name: column.name,
      heading: sortButton({ ...column, description: column.text }),
      numeric: column.kind === "number",
      content: ({ row }) => computedContent(column, row),
    })),
    ...published(wanted.filter((name) => name !== "name" && !usual.includes(name))),
  ];
  const extra = [
    list && { heading: "Your entry", content: ({ entry }) => entry },
    matches.some(({ separation }) => separation != null) && {
      heading: "Separation (″)",
      numeric: true,
      content: ({ separation }) => separation?.toFixed(1) ?? "–",
    },
  ];
  const spectrum = chosen.includes("preview") && {
    heading: "Spectrum",
    content: ({ row }) => preview(row),
  };
  return [first, ...extra, ...asked, ...rest.slice(0, 2), spectrum, ...rest.slice(2)].filter(Boolean);
}

export function drawTable(selection, page) {
  const columns = shownColumns(selection);
  const directions = new Map([
    [textOf("sort"), "ascending"],
    [textOf("sort").replace(/^-/, "+"), "descending"],
  ]);
  const style = (column) => (column.numeric ? "number" : null);
  const heading = (column) => {
    const direction = directions.get(`+${column.name}`) ?? directions.get(column.name);
    return element(
      "th",
      { scope: "col", class: style(column), "aria-sort": direction },
      column.heading,
    );
  };
  const cell = (match) => (column, i) =>
    element(
      i ? "td" : "th",
      { class: style(column), scope: i ? null : "row" },
      column.content(match),
    );
  const shown = selection.matches.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE);
  byId("results").tHead.replaceChildren(element("tr", {}, ...columns.map(heading)));
  byId("results").tBodies[0].replaceChildren(
    ...shown.map((match) => element("tr", {}, ...columns.map(cell(match)))),
  );
}
