// The catalog page: every change of the form redraws the result.

import { byId, element, formatCount, loadScript, releaseUrl } from "../common/dom.js";
import { allRows, rowName, rowStem, rowUrl } from "../common/rows.js";
import { encodeRows, rememberSelection } from "../common/selection.js";
import { completeNames } from "../expressions/field.js";
import { saveSelection } from "./export.js";
import { describeList } from "./list-panel.js";
import { rankByName } from "./name-search.js";
import { pendingObservables } from "./observables.js";
import { nearestTo } from "./cone.js";
import { select } from "./select.js";
import { fieldValue, form, inputs, isBox, listFitsAddress, names, readAddress, setField, textOf, writeAddress } from "./state.js";
import { PAGE_SIZE, drawTable } from "./table.js";

const menus = Array.from(form.querySelectorAll(".menu"));
let selection = null;
let addressTimer = null;

function advice(position) {
  const [nearest, name] = [position && nearestTo(position), textOf("q")];
  if (name && !position && !rankByName(name).some((rank) => rank != null)) {
    const href = `https://simbad.cds.unistra.fr/simbad/sim-id?${new URLSearchParams({ Ident: name })}`;
    const link = element("a", { href, rel: "noreferrer" }, `Look up “${name}” in SIMBAD`);
    return ["It may be here under another name. ", link, ", and search for its position."];
  }
  if (!nearest) return ["Try fewer filters, part of the name, or a position."];
  const { row, separation: arcsec } = nearest;
  const [size, mark] = arcsec < 60 ? [1, "″"] : arcsec < 3600 ? [60, "′"] : [3600, "°"];
  const link = element("a", { href: rowUrl(row) }, rowName(row));
  return ["The nearest is ", link, `, ${(arcsec / size).toFixed(1)}${mark} away.`];
}

// What the pages that a link leads to need to know of the selection.
function handOver() {
  const rows = [...new Set(selection.matches.map(({ row }) => row))];
  writeAddress(encodeRows(rows));
  const everyRow = rows.length === allRows.length;
  rememberSelection(everyRow && rows.every((row, i) => row === i) ? null : rows.map(rowStem));
  const kept = new URLSearchParams(textOf("plot")); // the axes of the plot that led here
  if (everyRow) kept.delete("pick");
  else kept.set("pick", encodeRows(rows));
  if (byId("to-stack")) byId("to-stack").hash = new URLSearchParams({ ...Object.fromEntries(kept), stack: kept.get("stack") ?? "all" });
  kept.delete("stack");
  if (byId("to-explore")) byId("to-explore").hash = kept;
}

function describe({ matches, position, list, undecided }) {
  const total = `${formatCount(allRows.length)} source${allRows.length === 1 ? "" : "s"}`;
  const degrees = position && `${position.ra.toFixed(4)}°, ${position.dec.toFixed(4)}°`;
  const distinct = list ? new Set(matches.map(({ row }) => row)).size : matches.length;
  const count = distinct === allRows.length ? total : `${formatCount(distinct)} of ${total}`;
  byId("count").textContent = position ? `${count} near ${degrees}` : count;
  byId("radius").hidden = !position && byId("list-panel").hidden;
  byId("nothing").hidden = matches.length > 0;
  if (!matches.length) byId("advice")?.replaceChildren(...advice(position));
  if (byId("unpick")) byId("unpick").hidden = !textOf("pick");
  const open = `${formatCount(undecided)} more cannot be judged, for a limit or a missing value.`;
  byId("undecided")?.replaceChildren(undecided ? open : "");
  describeList(list, { inAddress: listFitsAddress() });
  for (const button of form.querySelectorAll("[data-export]"))
    button.disabled = matches.length === 0 && (!list?.unmatched.length || button.dataset.export === "zip");
  for (const menu of menus) menu.classList.toggle("active", menu.matches('.filter:has(:checked:not([value=""]))'));
  const filtered = (name) =>
    !["columns", "add", "page", "sort", "plot"].includes(name) &&
    fieldValue(name) !== fieldValue(name, { initial: true });
  byId("clear").hidden = !names.some(filtered);
}

function refresh({ page = 1 } = {}) {
  const pending = pendingObservables();
  if (pending) return pending.then(() => refresh({ page }));
  selection = select();
  const pages = Math.max(1, Math.ceil(selection.matches.length / PAGE_SIZE));
  const current = Math.min(Math.max(1, Math.floor(page) || 1), pages);
  setField("page", current);
  drawTable(selection, current);
  describe(selection);
  byId("page-number").textContent = `Page ${formatCount(current)} of ${formatCount(pages)}`;
  byId("pages").hidden = pages === 1;
  byId("previous").disabled = current === 1;
  byId("next").disabled = current === pages;
  // Browsers limit how often the address may be replaced.
  clearTimeout(addressTimer);
  addressTimer = setTimeout(handOver, 150);
}

function showListPanel(shown) {
  byId("list-panel").hidden = !shown;
  byId("list-toggle").setAttribute("aria-expanded", shown);
  if (!shown) for (const input of inputs.filter(({ name }) => name.startsWith("list"))) input.value = "";
}

function restore(options) {
  readAddress(options);
  showListPanel(textOf("list") !== "");
  refresh({ page: Number(textOf("page")) });
}

function turnPage(step) {
  refresh({ page: Number(textOf("page")) + step });
  byId("result-bar").scrollIntoView({ block: "nearest" });
}

const actions = {
  previous: () => turnPage(-1),
  next: () => turnPage(1),
  unpick() {
    setField("pick", "");
    refresh();
  },
  "list-toggle"() {
    showListPanel(byId("list-panel").hidden);
    refresh();
    form.elements.list.focus();
  },
  clear() {
    for (const input of inputs.filter(({ name }) => !["columns", "add", "sort"].includes(name))) {
      if (isBox(input)) input.checked = false;
      else input.value = input.defaultValue ?? "";
    }
    refresh();
    form.elements.q.focus();
  },
};

// A column that was just ticked is brought onto the screen.
function reveal(name) {
  const [heading, box] = [form.querySelector(`[data-sort="${name}"]`), byId("results").parentElement];
  if (heading) box.scrollLeft += Math.max(0, heading.getBoundingClientRect().right + 40 - box.getBoundingClientRect().right);
}

for (const input of form.querySelectorAll(".expression input")) {
  completeNames(input);
  input.addEventListener("focus", pendingObservables);
}
form.addEventListener("input", async ({ target }) => {
  await refresh();
  if (target.name === "columns" && target.checked) reveal(target.value);
});
form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("click", ({ target }) => {
  const { sort, export: format } = (target.closest("button") ?? target).dataset;
  if (sort) {
    setField("sort", textOf("sort") === sort ? `-${sort}` : sort);
    refresh();
    form.querySelector(`[data-sort="${sort}"]`).focus();
  } else if (format) saveSelection(selection, format);
  else if (target.closest("a")) handOver();
  else actions[target.id]?.();
});
for (const type of ["click", "focusin"]) {
  document.addEventListener(type, ({ target }) => {
    if (type === "focusin" && /** @type {Node} */ (target).contains(form)) return;
    for (const menu of menus) menu.open &&= menu.contains(target);
  });
}
document.addEventListener("keydown", (event) => {
  const open = menus.find((menu) => menu.open);
  if (event.key === "Escape" && open) {
    open.open = false;
    open.querySelector("summary").focus();
  } else if (event.key === "/" && !document.activeElement.matches("input, textarea")) {
    event.preventDefault();
    form.elements.q.focus();
  }
});
window.addEventListener("hashchange", () => location.hash !== "#main" && restore());
restore({ keepTyped: true }); // the form is shown while a large catalog is still loading
loadScript(releaseUrl("scripts/previews.js")).then(
  () => selection && drawTable(selection, Number(textOf("page"))),
);
