import assert from "node:assert/strict";
import test from "node:test";

import { designatedPosition, parsePosition } from "../../site_templates/scripts/catalog/positions.js";

function assertAt(position, ra, dec) {
  assert.ok(Math.abs(position.ra - ra) < 3e-4 && Math.abs(position.dec - dec) < 3e-4, JSON.stringify(position));
}

for (const text of [
  "28.2521 -13.7386",
  "28,2521 -13,7386",
  "28.2521, −13.7386",
  "RA=28.2521 Dec=-13.7386",
  "01:53:00.5 -13:44:19",
  "01 53 00.5 - 13 44 19",
  "1h53m00.5s −13°44′19″",
  "28d15m07.5s -13d44m19s",
]) {
  test(`${text} is a position`, () => assertAt(parsePosition(text), 28.2521, -13.7386));
}

test("a declination just south of the equator keeps its sign", () =>
  assertAt(parsePosition("00:00:00 -00:30:00"), 0, -0.5));

for (const text of ["", "NGC 720", "0026+12", "361 0", "10 91", "01:61:00 +10:00:00", "1 2 3", "1 22.83625 -6.86806", "015300.5-134419"]) {
  test(`"${text}" is no position`, () => assert.equal(parsePosition(text), null));
}

test("a designation holds a position", () => {
  assertAt(designatedPosition("SDSS J015300.50-134419.0"), 28.2521, -13.7386);
  assertAt(designatedPosition("2MASX J01530050-1344190"), 28.2521, -13.7386);
  assert.equal(designatedPosition("IRAS 08572+3915"), null);
});
