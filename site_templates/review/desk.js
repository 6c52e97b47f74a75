// The state of the desk: the source in hand, its trial redshift and counterpart.

import { withdraw } from "./decide.js";
import { $, agrees, clamp, data, formatZ, say } from "./dom.js";
import { unpackSpectrum } from "./model.js";
import { outcome, queueRow, showDecisions, showSky, showSource } from "./panels.js";
import { redraw } from "./plots.js";
import { fullRange } from "./spectrum.js";
import { ownDecisions, store } from "./store.js";

export const { sources } = data;
export const rows = sources.map(queueRow);
export const state = { index: 0, show: "all", done: new Map() };
export const current = () => sources[state.index];
export const reviewer = () => $("reviewer").value.trim().replace(/\s+/g, " ");

const concerns = (decision, source) => [source.id, ...source.programmes.map(([, id]) => id)].includes(decision.id);

// Moving about

export function open(index) {
  const mark = (on) => {
    rows[state.index].firstChild.setAttribute("aria-current", on);
    rows[state.index].firstChild.tabIndex = on ? 0 : -1;
  };
  mark(false);
  state.index = index;
  mark(true);
  const source = current();
  state.spectrum = unpackSpectrum(source.spectrum);
  state.range = fullRange(state.spectrum);
  state.template = null;
  state.suggestion = 0;
  const draft = store.get(`draft:${source.id}`) ?? state.done.get(source.id) ?? {};
  store.set("current", source.id);
  showSource(source);
  const programmes = source.programmes.map(([number]) => number).join(" and ");
  $("whole-programme").checked = false;
  $("whole-programme").parentNode.hidden = !programmes;
  $("programme").textContent = programmes;
  $("comment").value = draft.comment ?? "";
  const listed = [...$("candidates").querySelectorAll("input")].map((radio) => radio.value);
  setCounterpart(listed.includes(draft.counterpart) ? draft.counterpart : "");
  setZ(draft.z ?? source.suggestions[0]?.z ?? 0);
  refreshDecisions();
  revealRow();
}

// Scrolls the list only: on a narrow screen, scrollIntoView would take the plot out of sight.
function revealRow() {
  const [row, list] = [rows[state.index], $("queue")].map((node) => node.getBoundingClientRect());
  if (row.height) $("queue").scrollTop += Math.min(row.top - list.top, 0) + Math.max(row.bottom - list.bottom, 0);
}

export function step(direction) {
  let index = state.index + direction;
  while (rows[index]?.hidden) index += direction;
  if (rows[index]) open(index);
}

export function openNextUndecided() {
  const order = sources.map((_, i) => (state.index + 1 + i) % sources.length);
  const next = order.find((i) => !rows[i].hidden && !state.done.has(sources[i].id));
  if (next !== undefined) open(next);
}

export function refreshDecisions() {
  const own = ownDecisions();
  const fingerprints = new Map(sources.map((source) => [source.id, source.fingerprint]));
  state.done = new Map(own.filter((d) => d.fingerprint && fingerprints.get(d.id) === d.fingerprint).map((d) => [d.id, d]));
  // A word on a programme settles those of its sources that were in doubt, or that it sets aside.
  for (const decision of own.filter((d) => !d.fingerprint)) {
    for (const source of sources.filter((s) => concerns(decision, s) && !state.done.has(s.id))) {
      if (decision.galactic || source.inDoubt) state.done.set(source.id, decision);
    }
  }
  const wanted = $("search").value.toLowerCase().replace(/\s/g, "");
  sources.forEach((source, i) => {
    const decision = state.done.get(source.id);
    const [small, words] = [rows[i].firstChild.lastChild, decision ? outcome(decision) : source.reason];
    if (small.textContent !== words) small.textContent = words;
    rows[i].classList.toggle("done", Boolean(decision));
    const text = () => `${source.id}|${source.name ?? ""}|${source.reason}`.toLowerCase().replace(/\s/g, "");
    const hidden = state.show === (decision ? "open" : "done") || (wanted !== "" && !text().includes(wanted));
    if (rows[i].hidden !== hidden) rows[i].hidden = hidden;
  });
  $("no-match").hidden = rows.some((row) => !row.hidden);
  Object.assign($("progress"), { max: sources.length || 1, value: state.done.size });
  $("count").textContent = `${state.done.size} of ${sources.length} decided`;
  const unsaved = own.filter((decision) => !decision.exported).length;
  $("export").textContent = unsaved ? `Export (${unsaved} new)` : "Export";
  $("export").classList.toggle("primary", unsaved > 0);
  $("export").disabled = !own.length;
  if (current()) showDecisions(current(), own.filter((d) => concerns(d, current())), withdraw);
}

// The trial redshift and counterpart

export function setZ(z, { typed = false } = {}) {
  state.z = clamp(z, ...data.zRange);
  if (!typed) $("z").value = formatZ(state.z);
  $("z").setAttribute("aria-invalid", false);
  $("suggestions").querySelectorAll("button").forEach((button, i) => {
    const suggested = current().suggestions[i].z;
    button.setAttribute("aria-pressed", suggested === state.z);
    button.classList.toggle("agrees", agrees(state.z, suggested));
    if (suggested === state.z) state.suggestion = i;
  });
  redraw();
}

export function tryZ(z) {
  setZ(z);
  saveDraft();
}

export function suggest(index) {
  const row = current().suggestions[index];
  if (row) tryZ(row.z);
}

export function stepSuggestion(direction) {
  const count = current().suggestions.length;
  suggest((state.suggestion + direction + count) % count);
}

export function typeZ() {
  const text = $("z").value.trim().replace(",", ".").replace("−", "-");
  const z = /^[+-]?(\d+\.?\d*|\.\d+)$/.test(text) ? Number(text) : NaN;
  if (z !== clamp(z, ...data.zRange)) return $("z").setAttribute("aria-invalid", true);
  setZ(z, { typed: true });
  saveDraft();
}

function setCounterpart(name) {
  state.counterpart = name;
  for (const radio of $("candidates").querySelectorAll("input")) radio.checked = radio.value === name;
  $("counterpart-only").hidden = !name;
  showSky(current(), name || current().counterpart);
}

export function chooseCounterpart(name) {
  setCounterpart(name);
  saveDraft();
}

export function stepCounterpart() {
  if (!current().candidates.length) return say("This source has no candidate counterparts.");
  const radios = [...$("candidates").querySelectorAll("input")];
  const next = radios[(radios.findIndex((radio) => radio.checked) + 1) % radios.length];
  chooseCounterpart(next.value);
  next.parentNode.scrollIntoView({ block: "nearest" });
}

export function saveDraft() {
  const { z, counterpart } = state;
  store.set(`draft:${current().id}`, { z, counterpart, comment: $("comment").value });
}
