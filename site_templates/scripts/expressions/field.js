// A field for an expression: names complete as one types, and a mistake is pointed at.

import { element } from "../common/dom.js";
import { table } from "../common/rows.js";
import { FUNCTIONS } from "./compile.js";
import { Mistake } from "./parse.js";

const MOST_SUGGESTED = 8;
const squeezed = (text) => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

// [text to put in, its meaning]: names that start so, then those whose words hold it.
function suggestions(word) {
  const all = [
    ...Array.from(FUNCTIONS, ([name, meaning]) => [`${name}(`, meaning]),
    ...Array.from(table.columns.values(), ({ name, label }) => [name, label]),
  ];
  const rank = (/** @type {string[]} */ [name, meaning]) =>
    (name.toLowerCase().startsWith(word.toLowerCase()) ? 0 : word.length > 2 && squeezed(name + meaning).includes(squeezed(word)) ? 1 : NaN) +
    (name.endsWith("_err") ? 2 : 0);
  return all.filter((one) => rank(one) >= 0).sort((a, b) => rank(a) - rank(b)).slice(0, MOST_SUGGESTED);
}

export function completeNames(input) {
  const list = element("ul", { class: "suggestions", role: "listbox", id: `${input.name}-suggestions`, "aria-label": "Names", hidden: "" });
  input.after(list, element("p", { class: "mistake", role: "status", id: `${input.name}-mistake` }));
  const roles = { role: "combobox", "aria-autocomplete": "list", "aria-controls": list.id, "aria-describedby": `${input.name}-mistake` };
  for (const [name, value] of Object.entries(roles)) input.setAttribute(name, value);
  const typedWord = () => input.value.slice(0, input.selectionStart).match(/(?<![\w."'])[A-Za-z_]\w*$/)?.[0] ?? "";
  let [offered, active] = [[], -1];

  function offer(items, place = -1) {
    [offered, active] = [items, place];
    const option = ([name, meaning], i) =>
      element("li", { role: "option", id: `${list.id}-${i}`, "aria-selected": i === place }, element("code", {}, name), meaning);
    list.replaceChildren(...items.map(option));
    list.hidden = !items.length;
    input.setAttribute("aria-expanded", items.length > 0);
    input.setAttribute("aria-activedescendant", place < 0 ? "" : `${list.id}-${place}`);
  }

  function accept(place) {
    const rest = input.value.slice(input.selectionStart).match(/^\w*/)[0];
    input.setRangeText(offered[place][0], input.selectionStart - typedWord().length, input.selectionStart + rest.length, "end");
    input.dispatchEvent(new Event("input", { bubbles: true }));
    offer([]);
  }

  input.addEventListener("input", () => {
    const word = typedWord();
    const items = word && !/^(and|or|not|in)$/.test(word) ? suggestions(word) : [];
    offer(items.length === 1 && items[0][0] === word ? [] : items);
  });
  input.addEventListener("blur", () => offer([]));
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const isWhole = offered.some(([name]) => name === typedWord());
    if (!offered.length) return;
    if (step) offer(offered, (Math.max(active, step < 0 ? 0 : -1) + step + offered.length) % offered.length);
    else if (event.key === "Enter" && active >= 0) accept(active);
    else if (event.key === "Tab" && !event.shiftKey && (active >= 0 || !isWhole)) accept(Math.max(active, 0));
    else return void (["Escape", "Enter"].includes(event.key) && offer([]));
    event.preventDefault();
  });
  list.addEventListener("mousedown", (event) => {
    event.preventDefault(); // which keeps the focus in the field
    const place = Array.from(list.children).indexOf(event.target.closest("li"));
    if (place >= 0) accept(place);
  });
  offer([]);
}

// read(the field's text); or null, if that throws a Mistake, which is then shown under the field.
export function readField(input, read) {
  const [text, message] = [input.value, input.parentElement.querySelector(".mistake")];
  try {
    const result = read(text);
    message.replaceChildren();
    input.setAttribute("aria-invalid", false);
    return result;
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    const { from, to } = error;
    const marked = element("mark", {}, text.slice(from, Math.min(to, from + 60)) || "…");
    message.replaceChildren(element("code", {}, text.slice(0, from).slice(-30), marked, text.slice(to, to + 30)), error.message);
    input.setAttribute("aria-invalid", true);
    return null;
  }
}
