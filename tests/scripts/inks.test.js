import assert from "node:assert/strict";
import test from "node:test";

import { categoryInk } from "../../site_templates/scripts/explore/inks.js";

test("each of the nine classes has a colour that is not that of no value", () =>
  assert.equal(new Set([...Array.from({ length: 9 }, (_, place) => categoryInk(place)), "grey"]).size, 10));
