// What an expression means, given a table { columns: Map by name, values: lists by name }.

import { UPPER, limitOf, propagate, signOfDifference } from "./limits.js";
import { Mistake, parse } from "./parse.js";

const SUNS_PER_FLUX = (4 * Math.PI * 3.085677581e22 ** 2) / 3.828e26; // at 1 Mpc, per W/m²
const FLUX_PER_JANSKY = 1e-26 * 2.99792458e14; // νFν in W/m², at 1 µm

export const FUNCTIONS = new Map([
  ["L", "Luminosity in L☉ of a line or band; νLν of a flux density"],
  ["log10", "Logarithm to base 10"],
  ["ln", "Natural logarithm"],
  ["exp", "Exponential"],
  ["sqrt", "Square root"],
  ["abs", "Absolute value"],
  ["detected", "True over 3σ, false for a limit"],
  ["missing", "True where nothing was measured"],
  ["measured", "A column’s fitted value, even under 3σ"],
  ["flagged", 'True with a flag: flagged("weak_match")'],
]);
const MATHS = { log10: Math.log10, ln: Math.log, exp: Math.exp, sqrt: Math.sqrt, abs: Math.abs };
const ARITHMETIC = { "+": (a, b) => a + b, "-": (a, b) => a - b, "*": (a, b) => a * b, "/": (a, b) => a / b, "^": Math.pow };
const SIGNS_THAT_PASS = { "<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1], "==": [0], "!=": [-1, 1] };
const KIND_WORDS = { number: "a number", text: "text", condition: "a condition, such as z < 0.1" };

export const prettyUnit = (unit) => ({ um: "µm", "W / m2": "W/m²", solLum: "L☉" })[unit] ?? unit;

// "" is no unit, and null one that is not kept track of.
function unitOf(sign, a, b) {
  if (sign === "+" || sign === "-") return a === b ? a : null;
  if (sign === "^") return a === "" ? "" : null;
  if (b === "") return a;
  return sign === "*" ? (a === "" ? b : null) : a && a === b ? "" : null;
}

function nearestName(name, names) {
  const pairs = (text) => Array.from(` ${text}`, (_, i) => ` ${text} `.toLowerCase().slice(i, i + 2));
  const likeness = (other) => pairs(name).filter((pair) => pairs(other).includes(pair)).length / (name.length + other.length + 2);
  const best = names.reduce((a, b) => (likeness(b) > likeness(a) ? b : a));
  return likeness(best) >= 0.25 ? ` Did you mean ${best}?` : "";
}

// { kind, label, unit, names, at(row) }. By kind, at() gives { value, error, bound } for a "number",
// a string for "text" and a boolean for a "condition"; or null where that is not known.
// names: the columns that it mentions. Throws a Mistake.
export function compile(source, { columns, values }, wanted = null) {
  const [names, inputs] = [new Set(), new Map()];
  const quoted = (node) => source.slice(node.from, node.to);
  const condition = (node, at) => ({ kind: "condition", label: quoted(node), unit: "", at });

  function number(label, unit, used, formula) {
    const distinct = [...new Set(used)];
    function at(row) {
      const readings = new Map(distinct.map((input) => [input, input(row)]));
      return distinct.every((input) => readings.get(input)) ? propagate(formula, readings) : null;
    }
    return { kind: "number", label, unit, used: distinct, formula, at };
  }

  // A column is one input however often it occurs, so that its error counts once.
  function inputOf(name, limited) {
    const [key, errors] = [`${name} ${limited}`, values[`${name}_err`]];
    function input(row) {
      const [value, error] = [values[name][row], errors?.[row]];
      const limit = limited ? limitOf(value, error) : null;
      return value == null ? null : { value: limit ?? value, error, bound: limit == null ? 0 : UPPER };
    }
    if (!inputs.has(key)) inputs.set(key, input);
    return inputs.get(key);
  }

  function columnOf(node, { limits = true } = {}) {
    if (node.type !== "name") throw new Mistake("This should be the name of a column.", node);
    const column = columns.get(node.value === "z" ? "z_final" : node.value);
    if (!column) throw new Mistake(`There is no column ${node.value}.${nearestName(node.value, [...columns.keys()])}`, node);
    const { name, label, unit, numeric } = column;
    names.add(name);
    if (!numeric) return { kind: "text", label, unit: "", column, at: (row) => values[name][row] ?? null };
    const input = inputOf(name, limits && Boolean(column.limit));
    return { ...number(label, unit ?? "", [input], (read) => read(input)), column };
  }

  function luminosity(node) {
    const flux = meaning(node.parts[0], "number");
    const { wavelength, rest } = flux.column ?? {};
    if (!columns.has("distance_mpc")) throw new Mistake("This release has no distances.", node);
    if (flux.unit !== "W / m2" && !wavelength) throw new Mistake("L takes a line, a band, a sum of them or a flux density.", node.parts[0]);
    const [distance, z] = [inputOf("distance_mpc", false), inputOf("z_used", false)];
    const perUnit = (read) => (wavelength ? FLUX_PER_JANSKY / wavelength / (rest ? 1 + read(z) : 1) : 1);
    const formula = (read) => SUNS_PER_FLUX * read(distance) ** 2 * flux.formula(read) * perUnit(read);
    const label = wavelength ? `νLν: ${flux.label}` : `${flux.label} luminosity`;
    return number(label, "solLum", [...flux.used, distance, ...(rest ? [z] : [])], formula);
  }

  function call(node) {
    const { value: name, parts } = node;
    if (!FUNCTIONS.has(name)) {
      const place = { from: node.from, to: node.from + name.length };
      throw new Mistake(`There is no function ${name}.${nearestName(name, [...FUNCTIONS.keys()])}`, place);
    }
    if (parts.length > 1) throw new Mistake(`${name} takes one argument.`, parts[1]);
    if (name === "L") return luminosity(node);
    if (name === "measured") return { ...columnOf(parts[0], { limits: false }), column: null };
    const inner = meaning(parts[0], name === "missing" ? null : name === "flagged" ? "text" : "number");
    if (name === "missing") return condition(node, (row) => inner.at(row) == null);
    if (name === "flagged") {
      const flags = (row) => `${values.flags[row]} ${values.observable_flags?.[row]}`.split(" ");
      return condition(node, (row) => flags(row).includes(inner.at(row)));
    }
    if (name === "detected") {
      const readings = (row) => inner.used.map((input) => input(row));
      return condition(node, (row) => (readings(row).includes(null) ? null : readings(row).every(({ bound }) => !bound)));
    }
    const label = `${name.replace("10", "₁₀")}(${inner.label}${inner.unit ? ` / ${prettyUnit(inner.unit)}` : ""})`;
    return number(label, "", inner.used, (read) => MATHS[name](inner.formula(read)));
  }

  function compared(node) {
    const a = meaning(node.parts[0], /[<>]/.test(node.type) ? "number" : null);
    if (a.kind === "condition") throw new Mistake("This should be a number or text.", node.parts[0]);
    const b = meaning(node.parts[1], a.kind);
    if (a.unit && b.unit && a.unit !== b.unit) throw new Mistake(`This compares ${prettyUnit(a.unit)} with ${prettyUnit(b.unit)}.`, node);
    const ofTexts = (x, y) => (x == null || y == null ? null : Number(x.toLowerCase() !== y.toLowerCase()));
    return condition(node, (row) => {
      const sign = (a.kind === "text" ? ofTexts : signOfDifference)(a.at(row), b.at(row));
      return sign == null ? null : SIGNS_THAT_PASS[node.type].includes(sign);
    });
  }

  // What is not known stays so, unless the other side decides.
  function logical(node) {
    const parts = node.parts.map((part) => meaning(part, "condition"));
    return condition(node, (row) => {
      const found = parts.map((part) => part.at(row));
      if (node.type === "not") return found[0] == null ? null : !found[0];
      const decisive = node.type === "or";
      return found.includes(decisive) ? decisive : found.includes(null) ? null : !decisive;
    });
  }

  function anyMeaning(node) {
    const { type, value, parts } = node;
    if (type === "name") return columnOf(node);
    if (type === "call") return call(node);
    if (type === "text") return { kind: "text", label: value, unit: "", at: () => value };
    if (type === "number") return number(quoted(node), node.unit ?? "", [], () => value);
    if (type in SIGNS_THAT_PASS) return compared(node);
    if (["and", "or", "not"].includes(type)) return logical(node);
    const [a, b] = parts.map((part) => meaning(part, type === "group" ? null : "number"));
    if (type === "group") return { ...a, label: `(${a.label})` };
    if (type === "minus") return number(`−${a.label}`, a.unit, a.used, (read) => -a.formula(read));
    const label = `${a.label} ${{ "*": "×", "-": "−" }[type] ?? type} ${b.label}`;
    // A bare factor is most often a change of unit, so the old unit would mislead.
    const unit = a.used.length && b.used.length ? unitOf(type, a.unit, b.unit) : null;
    return number(label, unit, [...a.used, ...b.used], (read) => ARITHMETIC[type](a.formula(read), b.formula(read)));
  }

  function meaning(node, kind) {
    const found = anyMeaning(node);
    if (kind && found.kind !== kind) throw new Mistake(`This should be ${KIND_WORDS[kind]}.`, node);
    return found;
  }

  return { ...meaning(parse(source), wanted), names };
}
