import assert from "node:assert/strict";
import test from "node:test";

import { decodeRows, encodeRows } from "../../site_templates/scripts/common/selection.js";

test("a selection comes back from an address, in order and without repeats", () =>
  assert.deepEqual(decodeRows(encodeRows([3000, 0, 37, 37]), 3361), [0, 37, 3000]));

test("the empty selection has a spelling", () => {
  assert.equal(encodeRows([]), "-");
  assert.deepEqual(decodeRows("-", 10), []);
});

test("rows that the release lacks are dropped", () => assert.deepEqual(decodeRows("2.z.?", 10), [2]));
