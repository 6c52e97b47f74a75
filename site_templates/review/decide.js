// Recording, withdrawing and exporting decisions.

import { current, open, openNextUndecided, refreshDecisions, reviewer, sources, state } from "./desk.js";
import { $, data, plural, say } from "./dom.js";
import { download } from "./export.js";
import { outcome } from "./panels.js";
import { decisionKey, ownDecisions, store } from "./store.js";

const undoStack = [];

export function record(kind) {
  if (kind === "counterpart" && !state.counterpart) return say("Choose a counterpart first.");
  if (kind === "z" && $("z").getAttribute("aria-invalid") === "true") {
    return say(`Expected a redshift from ${data.zRange.join(" to ")}.`);
  }
  if (!reviewer()) {
    $("reviewer").focus();
    return say("Each decision is signed: type your name, then decide again.");
  }
  const { id, name, fingerprint } = current();
  const key = decisionKey({ id, reviewer: reviewer() });
  const before = store.get(key);
  const earlier = before?.fingerprint === fingerprint && !before.filed ? before : {};
  const kept = kind === "z" || kind === "inconclusive" ? {} : earlier;
  const decision = {
    id,
    fingerprint,
    reviewer: reviewer(),
    z: kind === "z" ? state.z : kept.z ?? null,
    inconclusive: kind === "inconclusive" || Boolean(kept.inconclusive),
    counterpart: state.counterpart || null,
    galactic: { galactic: true, galaxy: false }[kind] ?? earlier.galactic ?? null,
    comment: $("comment").value.trim(),
    date: new Date().toISOString(),
  };
  undoStack.push({ index: state.index, key, before, draft: { ...decision, z: state.z } });
  store.set(key, decision);
  store.set(`draft:${id}`, undefined);
  refreshDecisions();
  if (state.done.size === sources.length) say("Every source is decided. Press E to export.", 10);
  else say(`${name ?? id}: ${outcome(decision)}. Press U to undo.`);
  openNextUndecided();
}

// Whether the source in hand is Galactic; or all of its programmes, if that box is ticked.
export function recordNature(kind) {
  if (!$("whole-programme").checked || !reviewer()) return record(kind);
  for (const [, id] of current().programmes) {
    const decision = {
      id,
      reviewer: reviewer(),
      z: null,
      galactic: kind === "galactic",
      comment: $("comment").value.trim(),
      date: new Date().toISOString(),
    };
    const key = decisionKey(decision);
    undoStack.push({ index: state.index, key, before: store.get(key) });
    store.set(key, decision);
    say(`All of ${id}: ${outcome(decision)}. Press U to undo.`);
  }
  refreshDecisions();
  openNextUndecided();
}

export function withdraw(decision) {
  undoStack.push({ index: state.index, key: decisionKey(decision), before: decision });
  store.set(decisionKey(decision), undefined);
  refreshDecisions();
  say(decision.exported ? "Withdrawn here. Delete its row from the file that you exported, too." : "Withdrawn.", 8);
}

export function undo() {
  const last = undoStack.pop();
  if (!last) return say("Nothing to undo.");
  const { exported } = store.get(last.key) ?? {};
  store.set(last.key, last.before);
  store.set(`draft:${sources[last.index].id}`, last.draft);
  refreshDecisions();
  open(last.index);
  say(exported ? "Undone here. Delete its row from the file that you exported, too." : "Undone.", 6);
}

export function exportDecisions() {
  const own = ownDecisions();
  if (!own.length) return say("There is nothing to export yet.");
  const name = download(own, reviewer());
  for (const decision of own) store.set(decisionKey(decision), { ...decision, exported: true });
  refreshDecisions();
  say(`Exported ${plural(own.length, "decision")} as ${name}. ${data.advice}`, 15);
}
