// One page of the selection as a table.

import { byId, element, statusBadge, svgElement } from "../common/dom.js";
import { catalog, rowName, rowUrl, values } from "../common/rows.js";
import { RANGES, observableColumns, observableText } from "./observables.js";
import { flagsOf } from "./select.js";
import { choicesOf, textOf } from "./state.js";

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
  if (name === "status") return statusBadge(value);
  if (value == null || value === "") return "–";
  if (name === "flags") return flagsOf[row].join(", ");
  if (column.digits && column.numeric) return observableText(column, row);
  return decimals == null ? String(value) : value.toFixed(decimals);
}

function sortButton({ name, unit, description }) {
  return element(
    "button",
    { type: "button", "data-sort": name, title: description },
    unit ? `${name} (${unit})` : name,
  );
}

// [{ name?, heading, numeric, content(match) }]
export function shownColumns({ matches, list }) {
  const chosen = choicesOf("columns");
  const filtering = RANGES.map((suffix) => textOf(`by${suffix}`));
  const [first, ...rest] = [...new Set(["name", ...chosen, ...filtering])]
    .flatMap((name) => [...catalog.columns, ...observableColumns].filter((column) => column.name === name))
    .map((column) => ({
      ...column,
      heading: sortButton(column),
      content: ({ row }) => cellContent(column, row),
    }));
  const extra = [
    list && { heading: "your entry", content: ({ entry }) => entry },
    matches.some(({ separation }) => separation != null) && {
      heading: "separation (″)",
      numeric: true,
      content: ({ separation }) => separation?.toFixed(1) ?? "–",
    },
  ];
  const spectrum = chosen.includes("preview") && {
    heading: "spectrum",
    content: ({ row }) => preview(row),
  };
  return [first, ...extra, ...rest.slice(0, 2), spectrum, ...rest.slice(2)].filter(Boolean);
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
