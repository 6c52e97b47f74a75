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
export const exactKey = (text) =>
  withoutZeros(fold(text.trim())).replace(/[^\p{L}\d]+/gu, (gap, at, whole) => {
    if (!/\d/.test(whole[at - 1] ?? "") || !/\d/.test(whole[at + gap.length] ?? "")) return "";
    return gap.includes("+") ? "+" : "-";
  });

export function looseKeys(text) {
  const folded = fold(text).replace(/^f(?=\d{3})/, "");
  return [lettersAndDigits(folded), lettersAndDigits(withoutZeros(folded))];
}
