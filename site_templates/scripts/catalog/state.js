// The state of the page is its form, mirrored in the address after the "#".

const form = byId("catalog-form");
const inputs = Array.from(form.elements).filter((input) => input.name);
const names = [...new Set(inputs.map((input) => input.name))];
const inputsNamed = (name) => inputs.filter((input) => input.name === name);
const isBox = (input) => input.type === "checkbox";

function fieldValue(name, { initial = false } = {}) {
  const group = inputsNamed(name);
  if (!group.length) return ""; // a project's own template may lack a field
  if (!isBox(group[0])) return initial ? (group[0].defaultValue ?? "") : group[0].value;
  return group
    .filter((box) => (initial ? box.defaultChecked : box.checked))
    .map((box) => box.value)
    .join(",");
}

const textOf = (name) => fieldValue(name).trim();
const choicesOf = (name) =>
  inputsNamed(name)
    .filter((box) => box.checked)
    .map((box) => box.value);
const setField = (name, value) => (inputsNamed(name)[0].value = value);

// null if the field is empty; also if it is not a number, and then it is marked.
function numberOf(name) {
  const text = textOf(name).replace(",", ".").replace("−", "-");
  const number = text === "" ? null : Number(text);
  inputsNamed(name)[0].setAttribute("aria-invalid", Number.isNaN(number));
  return Number.isNaN(number) ? null : number;
}

// The home page's search box sends "?q=", which is read too.
// keepTyped: a field that the address does not name stays as the reader has it.
function readAddress({ keepTyped = false } = {}) {
  const parameters = new URLSearchParams(location.hash.slice(1) || location.search);
  for (const input of inputs) {
    const value = parameters.get(input.name) ?? fieldValue(input.name, { initial: !keepTyped });
    if (isBox(input)) input.checked = value.split(",").includes(input.value);
    else input.value = value;
  }
}

function writeAddress() {
  const changed = names.filter((name) => fieldValue(name) !== fieldValue(name, { initial: true }));
  const address = new URL(location.href);
  address.search = "";
  address.hash = new URLSearchParams(changed.map((name) => [name, fieldValue(name)]));
  history.replaceState(null, "", address);
}
