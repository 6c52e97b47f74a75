// The state of the page is its form, mirrored in the address after the "#".

import { byId } from "../common/dom.js";

export const form = byId("catalog-form");
export const inputs = Array.from(form.elements).filter((input) => input.name);
export const names = [...new Set(inputs.map((input) => input.name))];
const inputsNamed = (name) => inputs.filter((input) => input.name === name);
export const isBox = (input) => input.type === "checkbox";

export function fieldValue(name, { initial = false } = {}) {
  const group = inputsNamed(name);
  if (!group.length) return ""; // a project's own template may lack a field
  if (!isBox(group[0])) return initial ? (group[0].defaultValue ?? "") : group[0].value;
  return group
    .filter((box) => (initial ? box.defaultChecked : box.checked))
    .map((box) => box.value)
    .join(",");
}

export const textOf = (name) => fieldValue(name).trim();
export const choicesOf = (name) =>
  inputsNamed(name)
    .filter((box) => box.checked)
    .map((box) => box.value);
export const setField = (name, value) => (inputsNamed(name)[0].value = value);

// null if the field is empty; also if it is not a number, and then it is marked.
export function numberOf(name) {
  const text = textOf(name).replace(",", ".").replace("−", "-");
  const number = text === "" ? null : Number(text);
  inputsNamed(name)[0].setAttribute("aria-invalid", Number.isNaN(number));
  return Number.isNaN(number) ? null : number;
}

// Other pages' search boxes send "?q=", which is read too.
// keepTyped: a field that the address does not name stays as the reader has it.
export function readAddress({ keepTyped = false } = {}) {
  const parameters = new URLSearchParams(location.hash.slice(1) || location.search);
  for (const input of inputs) {
    const value = parameters.get(input.name) ?? fieldValue(input.name, { initial: !keepTyped });
    if (isBox(input)) input.checked = value.split(",").includes(input.value);
    else input.value = value;
  }
}

const LONGEST_LIST = 60000; // letters; browsers and mail programs cut or refuse much longer addresses
export const listFitsAddress = () => fieldValue("list").length <= LONGEST_LIST;

// pick: the selection, which stands in for a list that is too long.
export function writeAddress(pick) {
  const changed = names.filter((name) => fieldValue(name) !== fieldValue(name, { initial: true }));
  const kept = changed.filter((name) => listFitsAddress() || !/^(list|pick)/.test(name));
  const pairs = [...kept.map((name) => [name, fieldValue(name)]), ...(listFitsAddress() ? [] : [["pick", pick]])];
  const address = new URL(location.href);
  address.search = "";
  address.hash = new URLSearchParams(pairs).toString();
  history.replaceState(null, "", address);
}
