// The Explore page. Its state is the axes and the selection, mirrored in the address after the "#".

import { byId, element, formatCount } from "../common/dom.js";
import { allRows, rowStem } from "../common/rows.js";
import { decodeRows, encodeRows, rememberSelection } from "../common/selection.js";
import { mount } from "../plots/style.js";
import { columns, groups, suitsLog } from "./columns.js";
import { scatterLayout } from "./scatter.js";
import { glimpse, overlay } from "./spectra.js";

const form = byId("explore");
const AXES = ["x", "y", "c"];
const firstOf = (...names) => names.find((name) => columns.has(name)) ?? [...columns.keys()][0] ?? "";
const classified = columns.has("ew_6_2_local") && columns.has("s_9_7");
const USUAL = classified
  ? { x: "ew_6_2_local", y: "s_9_7", c: firstOf("z_final") }
  : { x: firstOf("z_final"), y: firstOf("snr"), c: firstOf("status") };
const usualLog = (name) => name === "ew_6_2_local" || suitsLog(name);
let picked = [];
let scatterPlot = null;

for (const key of AXES) {
  const option = ({ name, description }) => element("option", { value: name, title: description }, name);
  const filled = Object.entries(groups).filter(([, list]) => list.length);
  form.elements[key].append(
    ...(key === "c" ? [element("option", { value: "" }, "none")] : []),
    ...filled.map(([label, list]) => element("optgroup", { label }, ...list.map(option))),
  );
}

const currentView = () =>
  Object.fromEntries(
    AXES.flatMap((key) => [
      [key, form.elements[key].value],
      [`${key}log`, form.elements[`${key}log`].checked],
    ]),
  );

function readAddress() {
  const parameters = new URLSearchParams(location.hash.slice(1));
  for (const key of AXES) {
    const asked = parameters.get(key);
    const name = columns.has(asked) || (key === "c" && asked === "") ? asked : USUAL[key];
    const log = parameters.get(`${key}log`);
    form.elements[key].value = name;
    form.elements[`${key}log`].checked = log == null ? usualLog(name) : log === "1";
  }
  picked = decodeRows(parameters.get("pick") ?? "", allRows.length);
}

function writeAddress() {
  const [view, axes] = [currentView(), new URLSearchParams()];
  for (const key of AXES) {
    const log = view[`${key}log`];
    if (view[key] !== USUAL[key]) axes.set(key, view[key]);
    if (log !== usualLog(view[key])) axes.set(`${key}log`, log ? "1" : "0");
    form.elements[`${key}log`].disabled = !columns.get(view[key])?.numeric;
  }
  const pick = picked.length ? [["pick", encodeRows(picked)]] : [];
  const address = new URL(location.href);
  address.hash = new URLSearchParams([...axes, ...pick]).toString();
  history.replaceState(null, "", address);
  byId("to-table").hash = new URLSearchParams([...pick, ...(axes.size ? [["plot", axes.toString()]] : [])]);
}

function showSelection() {
  writeAddress();
  rememberSelection(picked.length ? picked.map(rowStem) : null);
  byId("count").textContent = picked.length
    ? `${formatCount(picked.length)} of ${formatCount(allRows.length)} selected`
    : "Nothing is selected.";
  byId("unpick").hidden = !picked.length;
  if (picked.length === 1) glimpse(picked[0]);
  overlay(picked);
}

function pick(rows) {
  picked = [...rows].sort((a, b) => a - b);
  showSelection();
}

if (columns.size) {
  readAddress();
  const draw = mount(byId("scatter"), () => {
    scatterPlot = scatterLayout(byId("scatter"), currentView(), { point: glimpse, pick });
    scatterPlot.show(picked);
    return scatterPlot.layout;
  });
  showSelection();
  form.addEventListener("change", ({ target }) => {
    if (AXES.includes(target.name)) form.elements[`${target.name}log`].checked = usualLog(target.value);
    showSelection();
    draw();
  });
  byId("unpick").addEventListener("click", () => {
    scatterPlot.show([]);
    pick([]);
  });
  window.addEventListener("hashchange", () => {
    if (location.hash === "#main") return;
    readAddress();
    showSelection();
    draw();
  });
}
