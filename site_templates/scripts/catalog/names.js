// Matching names however they are typed: "ngc720" is NGC 0720.

const SYNONYMS = { messier: "m", markarian: "mrk", mkn: "mrk" };

const fold = (text) =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/\p{M}/gu, "")
    .replace(/^(messier|markarian|mkn)/, (word) => SYNONYMS[word])
    .replace(/^iras[\s_]*f(?![a-z])/, "iras"); // Both IRAS catalogs name a source by its position.
const lettersAndDigits = (folded) => folded.replace(/[^\p{L}\d]+/gu, "");
const withoutZeros = (folded) => folded.replace(/(^|\D)0+(?=\d)/g, "$1");

// What two spellings of one name share. Between numbers a break counts, and so does a plus.
const exactKey = (text) =>
  withoutZeros(fold(text.trim())).replace(/[^\p{L}\d]+/gu, (gap, at, whole) => {
    if (!/\d/.test(whole[at - 1] ?? "") || !/\d/.test(whole[at + gap.length] ?? "")) return "";
    return gap.includes("+") ? "+" : "-";
  });

function looseKeys(text) {
  const folded = fold(text).replace(/^f(?=\d{3})/, "");
  return [lettersAndDigits(folded), lettersAndDigits(withoutZeros(folded))];
}

const namesOf = (row) => [values.name[row] ?? "", values.id[row], ...catalog.aliases[row]];
const haystacks = allRows.map((row) => `|${namesOf(row).flatMap(looseKeys).join("|")}|`);

// Per row: 0 for a whole name, 1 for the start of one, 2 for a part, undefined for no match.
function rankByName(query) {
  const ranks = new Array(allRows.length);
  for (const key of new Set(looseKeys(query.trim()).filter(Boolean))) {
    const [start, whole] = [`|${key}`, `|${key}|`];
    haystacks.forEach((haystack, row) => {
      if (!haystack.includes(key)) return;
      const rank = !haystack.includes(start) ? 2 : haystack.includes(whole) ? 0 : 1;
      ranks[row] = Math.min(rank, ranks[row] ?? rank);
    });
  }
  return ranks;
}

let rowsByKey = null;

function rowsNamed(name) {
  if (!rowsByKey) {
    rowsByKey = new Map();
    for (const row of allRows) {
      for (const key of new Set(namesOf(row).map(exactKey).filter(Boolean))) {
        if (!rowsByKey.has(key)) rowsByKey.set(key, []);
        rowsByKey.get(key).push(row);
      }
    }
  }
  return rowsByKey.get(exactKey(name)) ?? [];
}
