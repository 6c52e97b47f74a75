import assert from "node:assert/strict";
import test from "node:test";

import { exactKey, looseKeys } from "../../site_templates/scripts/catalog/names.js";

for (const [typed, name] of [
  ["ngc720", "NGC 0720"],
  ["Messier 51", "M 051"],
  ["Mkn_273", "MRK 0273"],
  ["IRAS F08572+3915", "iras 08572+3915"],
  ["Haro 11 ", "Haró 11"],
]) {
  test(`${typed} is ${name}`, () => assert.equal(exactKey(typed), exactKey(name)));
}

for (const [one, other] of [
  ["PG 0026+129", "PG 0026-129"],
  ["ESO 1-23", "ESO 12-3"],
  ["NGC 720", "NGC 7200"],
]) {
  test(`${one} is not ${other}`, () => assert.notEqual(exactKey(one), exactKey(other)));
}

test("a part of a name is looked for with and without its zeros", () =>
  assert.deepEqual(looseKeys("NGC 0720"), ["ngc0720", "ngc720"]));
