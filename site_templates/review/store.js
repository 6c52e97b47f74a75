// The reviewer's work in localStorage: one item for each decision, so that tabs cannot undo
// each other. The version of the items' format is part of the key.

import { $, data } from "./dom.js";

export const store = {
  prefix: `ideos-review:1:${data.key}:`,
  items: new Map(),
  failed: false,

  load() {
    this.attempt(() => {
      for (const key of Object.keys(localStorage)) this.receive(key, localStorage.getItem(key));
    });
  },

  receive(key, text) {
    if (!key?.startsWith(this.prefix)) return;
    const name = key.slice(this.prefix.length);
    try {
      if (text === null) this.items.delete(name);
      else this.items.set(name, JSON.parse(text));
    } catch {
      this.items.delete(name);
    }
  },

  get(name) {
    return this.items.get(name);
  },

  set(name, value) {
    if (value === undefined) this.items.delete(name);
    else this.items.set(name, value);
    this.attempt(() => {
      if (value === undefined) localStorage.removeItem(this.prefix + name);
      else localStorage.setItem(this.prefix + name, JSON.stringify(value));
    });
  },

  attempt(action) {
    try {
      action();
    } catch {
      this.failed = true;
      $("storage-warning").hidden = false;
    }
  },
};

export const decisionKey = ({ id, reviewer }) => `decision:${JSON.stringify([id, reviewer.toLowerCase()])}`;

// The decisions made here that the project does not have yet, oldest first.
export function ownDecisions() {
  return [...store.items]
    .filter(([name, decision]) => name.startsWith("decision:") && !decision.filed)
    .map(([, decision]) => decision)
    .sort((a, b) => a.date.localeCompare(b.date));
}

// Once a build has read a decision, the project's tables own it: a row deleted there stays deleted.
export function markFiled() {
  const filed = new Set(data.filed.map((pair) => JSON.stringify(pair)));
  for (const decision of ownDecisions()) {
    if (filed.has(JSON.stringify([decision.id, decision.date]))) {
      store.set(decisionKey(decision), { ...decision, filed: true });
    }
  }
}
