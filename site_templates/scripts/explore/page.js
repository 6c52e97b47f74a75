// The Explore page. Its state is the form and the selection, mirrored in the address after the "#".

import { byId, element, formatCount } from "../common/dom.js";
import { allRows, rowStem } from "../common/rows.js";
import { decodeRows, encodeRows, rememberSelection } from "../common/selection.js";
import { completeNames, readField } from "../expressions/field.js";
import { readFilter } from "../expressions/filter.js";
import { mount } from "../plots/mount.js";
import { columnGroups, coordinates, onScale, plottables, suitsLog } from "./columns.js";
import { DIAGRAMS } from "./diagrams.js";
import { scatterLayout } from "./scatter.js";
import { glimpse, overlay } from "./spectra.js";
import { saveStacks, showStacks } from "./stacks.js";

const form = byId("explore");
const control = (name) => form.elements.namedItem(name);
const AXES = ["x", "y", "c"];
const TYPING_PAUSE = 350; // ms
const firstOf = (...names) => names.find((name) => plottables.has(name)) ?? [...plottables.keys()][0] ?? "";
const classified = plottables.has("ew_6_2_local") && plottables.has("s_9_7");
const USUAL = classified
  ? { x: "ew_6_2_local", y: "s_9_7", c: firstOf("z_final") }
  : { x: firstOf("z_final"), y: firstOf("snr"), c: firstOf("status") };

// Each axis is its last expression that had no mistake; the colour may be null.
const axes = { x: null, y: null, c: null };
let [passing, picked] = [allRows, []];
let [scatterPlot, drawScatter, typingTimer] = [null, null, null];

function fillMenus() {
  const option = ({ name, label, description }) => element("option", { value: name, title: description }, label);
  const filled = Object.entries(columnGroups).filter(([, list]) => list.length);
  for (const key of AXES) {
    control(key).append(
      element("option", { value: "=", hidden: "" }, "An expression"),
      ...(key === "c" ? [element("option", { value: "" }, "None")] : []),
      ...filled.map(([label, list]) => element("optgroup", { label }, ...list.map(option))),
    );
    completeNames(control(`${key}text`));
  }
  completeNames(control("where"));
  const groupable = [...plottables.values()].filter(({ name }) => ["mir_class", "status", "instrument"].includes(name));
  control("stack").append(...groupable.map(({ name, label }) => element("option", { value: name }, `One for each ${label.toLowerCase()}`)));
  control("diagram").append(...Array.from(DIAGRAMS.keys(), (title) => element("option", {}, title)));
  control("diagram").parentElement.hidden = !classified;
}

// log: "1", "0", or null for the scale that suits it.
function readAxis(key, log = null) {
  const read = (text) => (key === "c" && !text.trim() ? { axis: null } : { axis: coordinates(text) });
  const { axis } = readField(control(`${key}text`), read) ?? { axis: axes[key] ?? coordinates(USUAL[key]) };
  if (log != null || axis?.text !== axes[key]?.text) control(`${key}log`).checked = log == null ? Boolean(axis && suitsLog(axis)) : log === "1";
  axes[key] = axis;
  control(key).value = !axis ? "" : plottables.has(axis.text) ? axis.text : "=";
  control(`${key}log`).disabled = !axis || Boolean(axis.categories);
}

function setView(parameters) {
  for (const key of AXES) {
    control(`${key}text`).value = parameters.get(key) ?? USUAL[key];
    axes[key] = null;
    readAxis(key, parameters.get(`${key}log`));
  }
}

function readAddress() {
  const parameters = new URLSearchParams(location.hash.slice(1));
  setView(parameters);
  for (const name of ["where", "stack"]) control(name).value = parameters.get(name) ?? "";
  control("errors").checked = parameters.get("errors") === "1";
  picked = decodeRows(parameters.get("pick") ?? "", allRows.length);
}

function writeAddress() {
  const [plot, selection] = [new URLSearchParams(), new URLSearchParams()];
  for (const key of AXES) {
    const [axis, log] = [axes[key], control(`${key}log`).checked];
    if ((axis?.text ?? "") !== USUAL[key]) plot.set(key, axis?.text ?? "");
    if (axis && log !== suitsLog(axis)) plot.set(`${key}log`, log ? "1" : "0");
  }
  if (control("errors").checked) plot.set("errors", "1");
  if (control("stack").value) plot.set("stack", control("stack").value);
  if (control("where").value.trim()) selection.set("where", control("where").value);
  if (picked.length) selection.set("pick", encodeRows(picked));
  const address = new URL(location.href);
  address.hash = new URLSearchParams([...plot, ...selection]).toString();
  history.replaceState(null, "", address);
  byId("to-table").hash = new URLSearchParams([...selection, ...(plot.size ? [["plot", plot.toString()]] : [])]);
}

let [shownSelection, stacksShown] = [null, null];
const revealStacks = () => stacksShown.then(() => byId("stacks").scrollIntoView());

// The selection is what is picked of the sources that pass the filter, or else all of those.
function showSelection() {
  writeAddress();
  const passes = new Set(passing);
  const rows = picked.length ? picked.filter((row) => passes.has(row)) : passing;
  const isPart = picked.length > 0 || rows.length < allRows.length;
  const state = `${control("stack").value} ${isPart} ${rows}`;
  if (state === shownSelection) return;
  shownSelection = state;
  rememberSelection(isPart ? rows.map(rowStem) : null);
  byId("count").textContent = isPart ? `${formatCount(rows.length)} of ${formatCount(allRows.length)} selected` : "Nothing is selected.";
  byId("unpick").hidden = !picked.length;
  if (isPart && rows.length === 1) glimpse(rows[0]);
  stacksShown = Promise.all([overlay(isPart ? rows : []), showStacks(rows, control("stack").value)]);
}

function pick(rows) {
  picked = [...rows].sort((a, b) => a - b);
  byId("unpick").hidden = !picked.length;
  showSelection();
}

function buildScatter() {
  const [x, y, c] = AXES.map((key) => axes[key] && onScale(axes[key], control(`${key}log`).checked));
  const view = { x, y, c, rows: passing, errors: control("errors").checked, filter: control("where").value.trim() };
  scatterPlot = scatterLayout(byId("scatter"), view, { point: glimpse, pick });
  scatterPlot.show(picked);
  return scatterPlot.layout;
}

let shownView = null;

function refresh() {
  clearTimeout(typingTimer);
  for (const key of AXES) readAxis(key);
  passing = allRows.filter(readFilter(control("where")).passes);
  const [title = ""] = [...DIAGRAMS].find(([, { x, y }]) => x === axes.x.text && y === axes.y.text) ?? [];
  control("diagram").value = byId("scatter").dataset.title = title;
  showSelection();
  const view = JSON.stringify([AXES.map((key) => [axes[key]?.text, control(`${key}log`).checked]), control("errors").checked, control("where").value]);
  if (view === shownView) return;
  shownView = view;
  if (drawScatter) drawScatter();
  else drawScatter = mount(byId("scatter"), buildScatter);
}

function followAddress() {
  readAddress();
  shownView = null;
  refresh();
  if (control("stack").value) revealStacks();
}

if (plottables.size) {
  fillMenus();
  followAddress();
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("input", ({ target }) => {
    clearTimeout(typingTimer);
    if (target.type === "text") typingTimer = setTimeout(refresh, TYPING_PAUSE);
  });
  form.addEventListener("change", ({ target: { name, value } }) => {
    if (AXES.includes(name)) control(`${name}text`).value = value;
    if (name === "diagram" && value) setView(new URLSearchParams(DIAGRAMS.get(value)));
    refresh();
  });
  form.addEventListener("click", ({ target }) => {
    if (target.dataset.export) saveStacks(target.dataset.export);
    if (target.id === "unpick") {
      scatterPlot.show([]);
      pick([]);
    } else if (target.id === "to-stack") {
      control("stack").value ||= "all";
      showSelection();
      revealStacks();
    }
  });
  window.addEventListener("hashchange", () => location.hash !== "#main" && followAddress());
}
