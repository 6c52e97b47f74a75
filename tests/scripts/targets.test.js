import assert from "node:assert/strict";
import test from "node:test";

import { readTargets } from "../../site_templates/scripts/catalog/targets.js";

const places = (text, chosen = {}) =>
  readTargets(text, chosen).targets.map(({ position }) => position && [position.ra, position.dec].map((d) => d.toFixed(3)).join(" "));

for (const [kind, text] of Object.entries({
  "a row's number": "1 22.83625 -6.86806",
  "a number, and more after": "1 22.83625 -6.86806 0.5 7",
  "a name with spaces": "name ra dec z\nMy galaxy 1 22.83625 -6.86806 0.01",
  "a redshift before the position": "z,Dec,RA\n0.5,-6.86806,22.83625",
  "a spreadsheet's CSV": '\ufeffName,RA (deg),Dec (deg),Note\r\n"a, b",22.83625,-6.86806,"two\nlines"\r\n,,,\r\n',
  "decimal commas": "sep=;\nname;ra;dec\na;22,83625;-6,86806",
  "decimal commas alone": "22,83625 -6,86806",
  "a remark as the header": "# my list\n# id z ra dec\n1 0.5 22.83625 -6.86806",
  "an empty first cell": "name\tra\tdec\n\t22.83625\t-6.86806",
  "sexagesimal cells": "_RAJ2000|_DEJ2000\n01 31 20.7|-06 52 05",
  "sexagesimal words under a header": "name ra dec\nNGC 584 01 31 20.7 -06 52 05",
  "six cells": "Name,RAh,RAm,RAs,DEd,DEm,DEs\nx,01,31,20.7,-06,52,05",
  "hours": "RA (hours),Dec\n1.5224167,−6.86806",
  "unusual headings": "tag,x_world,y_world\na,22.83625,-6.86806",
  exponents: "1.000000000000000000e+00 2.283625000000000000e+01 -6.868060000000000000e+00",
  "titles above the header": "Targets for 2027,,\n,,\nname,dec,ra\na,-6.86806,22.83625",
  "a row of units": '_RAJ2000\t_DEJ2000\tName\ndeg\tdeg\t \n---\t---\t---\n022.83625\t-06.86806\ta',
  "a row of sexagesimal units": 'RA;Dec\n"h:m:s";"d:m:s"\n01 31 20.7;-06 52 05',
  ECSV: '# %ECSV 1.0\n# ---\n# schema: astropy-2.0\nname ra dec\n"NGC 584" 22.83625 -6.86806',
  IPAC: "\\fixlen = T\n|    name|       ra|      dec|\n|    char|   double|   double|\n  NGC 584  22.83625  -6.86806",
})) {
  test(`a list with ${kind}`, () => assert.deepEqual(places(text), ["22.836 -6.868"]));
}

test("whole degrees and an unsigned declination are read under a header", () =>
  assert.deepEqual(places("ra,dec\n150,2\n,\n400,2"), ["150.000 2.000", null]));

test("without headings, every row is read from the same columns", () =>
  assert.deepEqual(places("a 0.5 22.83625 -6.86806\nb 0.1 233.7 23.5"), ["22.836 -6.868", "233.700 23.500"]));

test("a name that resembles a heading costs no row above it", () =>
  assert.equal(readTargets("Mrk33\nAlpha Cen\nTarget").targets.length, 3));

test("numbers beside a column of names are not taken for a position", () => {
  const [target] = readTargets("name,z,mag\nNGC 584,0.006,11.2").targets;
  assert.deepEqual([target.position, target.names], [null, ["NGC 584"]]);
});

test("the reader can choose other columns", () => {
  const text = "a 0.5 22.83625 -6.86806";
  assert.deepEqual([readTargets(text).roles, places(text, { ra: 2, dec: 3 })], [{ name: 0, ra: 1, dec: 2 }, ["22.836 -6.868"]]);
});

test("own columns keep their digits", () => {
  const { columns } = readTargets("name,n,code,gaia,mag\na,1,007,5853498713190525696,nan\nb,,8,1,2.5");
  assert.deepEqual(columns.slice(1).map(({ type, cells }) => [type, ...cells]), [
    ["int", 1, null],
    ["str", "007", "8"],
    ["str", "5853498713190525696", "1"],
    ["float", null, 2.5],
  ]);
});
