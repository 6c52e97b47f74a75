// Keys, clicks and the start.

import { onDrag, palette } from "./canvas.js";
import { exportDecisions, record, recordNature, undo } from "./decide.js";
import { chooseCounterpart, open, refreshDecisions, reviewer, rows, saveDraft, sources, state, step, stepCounterpart, stepSuggestion, suggest, tryZ, typeZ } from "./desk.js";
import { $, data } from "./dom.js";
import { dragSpectrum, dragStrip, redraw, setView, stepTemplate, zoom, zoomOut } from "./plots.js";
import { markFiled, ownDecisions, store } from "./store.js";

const NUDGE = 0.0005; // in ln(1+z)
const SMOOTHING = [0, 1, 2, 4];

const nudge = (direction) => tryZ(Math.expm1(Math.log1p(state.z) + direction * NUDGE));
const toggle = (name) => setView({ [name]: !state.view[name] });
const stepSmoothing = () =>
  setView({ smooth: SMOOTHING[(SMOOTHING.indexOf(state.view.smooth) + 1) % SMOOTHING.length] });

const KEYS = {
  arrowright: ({ shiftKey }) => (shiftKey ? nudge(1) : stepSuggestion(1)),
  arrowleft: ({ shiftKey }) => (shiftKey ? nudge(-1) : stepSuggestion(-1)),
  arrowdown: () => step(1),
  arrowup: () => step(-1),
  // A key held down must not sign for a whole queue.
  enter: ({ repeat }) => repeat || record("z"),
  i: ({ repeat }) => repeat || record("inconclusive"),
  o: ({ repeat }) => repeat || record("counterpart"),
  g: ({ repeat }) => repeat || recordNature("galaxy"),
  x: ({ repeat }) => repeat || recordNature("galactic"),
  e: ({ repeat }) => repeat || exportDecisions(),
  u: undo,
  c: stepCounterpart,
  m: () => $("comment").focus(),
  z: () => $("z").select(),
  f: () => toggle("flat"),
  l: () => toggle("log"),
  s: stepSmoothing,
  t: ({ shiftKey }) => stepTemplate(shiftKey ? -1 : 1),
  0: zoomOut,
  "/": () => $("search").select(),
  "?": () => $("help").showModal(),
};

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing || $("help").open) return;
  const { target, key } = event;
  if (target.matches("textarea, input:not([type=radio], [type=checkbox])")) {
    if (key !== "Escape" && (key !== "Enter" || event.shiftKey)) return;
    event.preventDefault();
    target.blur();
    const first = rows.findIndex((row) => !row.hidden);
    if (target === $("search") && key === "Enter" && first >= 0) open(first);
    return;
  }
  // A control reached by Tab keeps its own keys.
  if (target.matches("button") ? key === "Enter" : target.matches("input") && key.startsWith("Arrow")) return;
  const action = /^[1-9]$/.test(key) ? () => suggest(key - 1) : KEYS[key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  if (target.closest("#queue")) target.blur();
  action(event);
}

function listen() {
  const clicks = {
    previous: () => step(-1),
    next: () => step(1),
    accept: () => record("z"),
    inconclusive: () => record("inconclusive"),
    "counterpart-only": () => record("counterpart"),
    galaxy: () => recordNature("galaxy"),
    galactic: () => recordNature("galactic"),
    smooth: stepSmoothing,
    template: () => stepTemplate(1),
  };
  for (const [id, action] of Object.entries(clicks)) $(id).addEventListener("click", action);
  const delegate = (root, name, action) =>
    root.addEventListener("click", (event) => {
      const button = event.target.closest(`[data-${name}]`);
      if (button) action(button.dataset[name]);
    });
  delegate($("queue"), "index", (index) => open(Number(index)));
  delegate($("suggestions"), "index", suggest);
  delegate($("desk"), "view", toggle);
  delegate($("desk"), "show", (show) => {
    state.show = show;
    for (const tab of $("desk").querySelectorAll("[data-show]")) {
      tab.setAttribute("aria-pressed", tab.dataset.show === show);
    }
    refreshDecisions();
  });
  // After a click with the mouse, Enter should record, not click the same thing again.
  document.addEventListener("click", ({ target, detail }) => {
    const control = /** @type {Element} */ (target).closest("button, input[type=radio], input[type=checkbox]");
    if (detail) /** @type {HTMLElement} */ (control)?.blur();
  });
  document.addEventListener("keydown", onKey);
  $("z").addEventListener("input", typeZ);
  $("comment").addEventListener("input", saveDraft);
  $("search").addEventListener("input", refreshDecisions);
  $("candidates").addEventListener("change", ({ target }) => chooseCounterpart(target.value));
  $("spectrum").addEventListener("wheel", zoom, { passive: false });
  $("spectrum").addEventListener("dblclick", zoomOut);
  onDrag($("spectrum"), dragSpectrum, saveDraft);
  onDrag($("strip"), dragStrip, saveDraft);
  new ResizeObserver(redraw).observe($("spectrum"));
  document.fonts.ready.then(redraw);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
    palette.clear();
    redraw();
  });
}

store.load();
markFiled();
state.view = { flat: false, log: false, smooth: 0, ...store.get("view") };
$("advice").textContent = data.advice;
$("reviewer").value = store.get("reviewer") ?? "";
$("reviewer").addEventListener("input", () => store.set("reviewer", reviewer()));
$("export").addEventListener("click", exportDecisions);
$("help-open").addEventListener("click", () => $("help").showModal());
addEventListener("storage", ({ key, newValue }) => {
  store.receive(key, newValue);
  refreshDecisions();
});
addEventListener("beforeunload", (event) => {
  if (store.failed && ownDecisions().some((decision) => !decision.exported)) event.preventDefault();
});
$(sources.length ? "desk" : "empty").hidden = false;
for (const row of rows) $("queue").append(row);
refreshDecisions();
if (sources.length) {
  open(Math.max(sources.findIndex((source) => source.id === store.get("current")), 0));
  listen();
}
