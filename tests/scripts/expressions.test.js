import assert from "node:assert/strict";
import test from "node:test";

import { compile } from "../../site_templates/scripts/expressions/compile.js";
import { LOWER, UPPER } from "../../site_templates/scripts/expressions/limits.js";
import { Mistake } from "../../site_templates/scripts/expressions/parse.js";

// Rows: both lines detected; a is a limit of 4; b is a limit of 3; both are limits; a is missing.
const values = {
  a: [10, 1, 10, 1, null],
  a_err: [1, 1, 1, 1, null],
  b: [20, 20, -1, -1, 20],
  b_err: [2, 2, 1, 1, 2],
  cont: [0.06, 0.04, 1, 1, 1],
  z_final: [0.05, 0.2, 0.3, 0.6, null],
  z_used: [1, 1, 1, 1, 1],
  distance_mpc: [10, 10, 10, 10, 10],
  mir_class: ["3B", "1A", "3A", null, "1C"],
  flags: ["weak_match other", null, "not_weak_match", null, null],
};
const facts = {
  a: { unit: "W / m2", limit: true, label: "[Ne V]" },
  b: { unit: "W / m2", limit: true, label: "[Ne II]" },
  cont: { unit: "Jy", wavelength: 15, rest: true },
  mir_class: { numeric: false },
  flags: { numeric: false },
};
const columns = new Map(Object.keys(values).map((name) => [name, { name, label: name, unit: "", numeric: true, ...facts[name] }]));
const compiled = (text) => compile(text, { columns, values });
const rowsOf = (text) => [0, 1, 2, 3, 4].map(compiled(text).at);
const assertNear = (found, expected) => assert.ok(Math.abs(found / expected - 1) < 1e-3, `${found} is not ${expected}`);

for (const [text, value] of Object.entries({ "1 + 2*3": 7, "-2^2": -4, "2^-1": 0.5, "2**3^2": 512, "8/4/2": 1, "1−(2-3)": 2, "1e-3": 0.001, "50 mJy": 0.05 })) {
  test(`${text} is ${value}`, () => assert.equal(rowsOf(text)[0].value, value));
}

test("a ratio has the errors of both, or is a limit, or is no point", () => {
  const [both, upper, lower, neither, missing] = rowsOf("a/b");
  assertNear(both.error, 0.5 * Math.hypot(0.1, 0.1));
  assert.deepEqual([upper, lower], [{ value: 0.2, error: null, bound: UPPER }, { value: 10 / 3, error: null, bound: LOWER }]);
  assert.deepEqual([neither, missing], [null, null]);
});

test("a limit keeps its side through a formula, or turns with it", () => {
  const bounds = ["log10(a)", "-a", "1/a", "a/(a+b)", "b/(a+b)", "measured(a)"].map((text) => rowsOf(text)[1].bound);
  assert.deepEqual(bounds, [UPPER, LOWER, LOWER, UPPER, LOWER, 0]);
  assert.equal(rowsOf("a+b")[3].bound, UPPER);
  assert.deepEqual([rowsOf("a-b")[3], rowsOf("abs(a-3)")[1], rowsOf("log10(-a)")[0], rowsOf("a/0")[0]], [null, null, null, null]);
});

test("a column that occurs twice has one error", () => assertNear(rowsOf("a+a")[0].error, 2));

for (const [text, answers] of Object.entries({
  "a < 5": [false, true, false, true, null],
  "a > 3": [true, null, true, null, null],
  "not a > 3": [false, null, false, null, null],
  "a < b": [true, true, false, null, null],
  "not detected(a)": [false, true, false, true, null],
  "detected(a/b)": [true, false, false, false, null],
  "missing(a) or z < 0.1": [true, false, false, false, true],
  "0.1 < z <= 0.3 AND cont > 50 mJy": [false, false, true, false, null],
  "mir_class in ('3a', 3B)": [true, false, true, null, false],
  'mir_class != "1A" and a > 99': [false, false, false, false, null],
  'flagged("weak_match")': [true, false, false, false, false],
})) {
  test(`${text} holds where it is known to`, () => assert.deepEqual(rowsOf(text), answers));
}

test("luminosities are in solar units, and νLν is taken at the observed frequency", () => {
  const sphere = (4 * Math.PI * 3.0857e23 ** 2) / 3.828e26;
  assertNear(rowsOf("L(a + b)")[0].value, 30 * sphere);
  assertNear(rowsOf("L(cont)")[0].value, 0.06e-26 * (2.998e8 / 30e-6) * sphere);
});

test("an expression is labelled in words, and a scaled one claims no unit", () => {
  assert.deepEqual([compiled("a/b").label, compiled("log10(L(a))").label], ["[Ne V] / [Ne II]", "log₁₀([Ne V] luminosity / L☉)"]);
  assert.deepEqual(["a/b", "a+b", "1000*cont"].map((text) => compiled(text).unit), ["", "W / m2", null]);
});

for (const [text, pointed, said] of [
  ["a/bb", "bb", /no column bb. Did you mean b\?/],
  ["log(a)", "log", /Did you mean log10/],
  ["(a + b", "(", /never closed/],
  ["a b", "b", /operator/],
  ["a +", "", /missing/],
  ["z < 0,1", ",", /Decimals/],
  ["a and z < 1", "a", /a condition/],
  ["mir_class + 1", "mir_class", /a number/],
  ["a > 5 mJy", "a > 5 mJy", /compares W\/m² with Jy/],
  ["L(a/b)", "a/b", /L takes/],
  ["constructor", "constructor", /no column/],
  ["alert(1)", "alert", /no function/],
  ["a.constructor", ".", /no meaning/],
  ["(".repeat(601), "(", /letters long/],
]) {
  test(`${text.slice(0, 20)} is a mistake`, () =>
    assert.throws(
      () => compiled(text),
      (error) => error instanceof Mistake && said.test(error.message) && text.slice(error.from, error.to) === pointed,
    ));
}
