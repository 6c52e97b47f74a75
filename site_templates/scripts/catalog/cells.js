// Cutting a pasted or loaded list into a header and rows of cells.

const DELIMITERS = ["\t", ";", "|", ","];
const NUMERAL = /^[+\-−]?(\d+[.,]?\d*|\.\d+)([eE][+-]?\d+)?$/;
const ANGLE_UNIT = /^[[("]*(deg(rees?)?|°|[hd]+:?m+:?s+)[\])"]*$/i;
const MOST_TITLES = 10;
const HEADINGS = {
  ra: /^(s|obj|targ|target)?(ra|alpha|rightascension)(obj)?(j?2000|icrs)?(deg|degrees|d|hms|hhmmss|hours)?$/,
  dec: /^(s|obj|targ|target)?(dec?|decl|delta|declination)(obj)?(j?2000|icrs)?(deg|degrees|dms|ddmmss)?$/,
  name: /^(name|(object|obj|source|target|galaxy)(name)?|mainid|identifier|designation|iauname)$/,
  id: /^(id|aor|aorkey|(object|obj|source|target)id)$/,
};

// "ra", "dec", "name" or "id", if a heading names one.
export const roleOf = (heading) =>
  Object.keys(HEADINGS).find((role) => HEADINGS[role].test(heading.toLowerCase().replace(/[^a-z\d]/g, "")));

function split(line, delimiter) {
  const cell = delimiter ? `(?:^|[${delimiter}])( *"(?:[^"]|"")*" *(?=[${delimiter}]|$)|[^${delimiter}]*)` : String.raw`("(?:[^"]|"")*"|\S+)`;
  const unquoted = (text) => (/^".*"$/s.test(text) ? text.slice(1, -1).replaceAll('""', '"') : text);
  // The space keeps an empty first cell from swallowing the second.
  return Array.from(` ${line}`.matchAll(new RegExp(cell, "g")), ([, text]) => unquoted(text.trim()));
}

// "" for spaces. Commas that only part decimals, as in "28,25 -13,74", are no delimiter.
function delimiterOf(line) {
  const bare = line.replace(/"[^"]*"/g, "").replace(/(?<=^|\s)([+\-−]?\d+),(?=\d+(\s|$))/g, "$1.");
  return DELIMITERS.find((delimiter) => bare.includes(delimiter)) ?? "";
}

const cellsOf = (line) => split(line, delimiterOf(line));

// How many lines of titles stand above the headings.
function titleLines(lines) {
  const numerals = (line) => cellsOf(line).filter((cell) => NUMERAL.test(cell)).length;
  const first = lines.slice(0, MOST_TITLES).findIndex((line) => {
    const roles = cellsOf(line).map(roleOf);
    return (roles.includes("ra") && roles.includes("dec")) || (delimiterOf(line) && roles.includes("name"));
  });
  return first > 0 && !numerals(lines[first]) && lines.slice(0, first).every((line) => numerals(line) < 2) ? first : 0;
}

// A quoted cell may hold line breaks.
const linesOf = (text) => text.replace(/^\ufeff/, "").match(/(?:(?<=^|[\s,;|])"(?:[^"]|"")*"(?=$|[\s,;|])|[^\r\n])+/g) ?? [];

// IPAC tables are cut where their header has its bars.
function ipacTable(lines) {
  const bars = Array.from(lines[0].matchAll(/\|/g), ({ index }) => index);
  const cut = (line) => bars.slice(1).map((end, i) => line.slice(bars[i] + 1, end + 1).replace(/\|$/, "").trim());
  const rows = lines.filter((line) => !line.startsWith("|")).map((text) => ({ text, cells: cut(text) }));
  return { header: cut(lines[0]), rows };
}

// { header: [heading] or null, rows: [{ text, cells, spaced? }] }. spaced: it was cut at spaces.
export function readCells(text) {
  const every = linesOf(text).filter((line) => /[^\s,;]/.test(line));
  const isRemark = (line) => /^\s*[#\\]/.test(line) || /^[\s|+=`,;-]+$/.test(line) || /^sep=.$/.test(line);
  const lines = every.filter((line) => !isRemark(line));
  if (!lines.length) return { header: null, rows: [] };
  if (lines[0].startsWith("|") && !lines.at(-1).startsWith("|")) return ipacTable(lines);

  lines.splice(0, titleLines(lines));
  const isHeader = (line) => {
    const cells = cellsOf(line);
    const isWordy = !/\d/.test(line) && cells.length > 2 && lines.length > 1 && cellsOf(lines[1]).some((cell) => NUMERAL.test(cell));
    return !cells.some((cell) => NUMERAL.test(cell)) && (cells.some(roleOf) || isWordy);
  };
  // A remark is the header only if it names both coordinates, or as many columns as there are.
  const remark = every[every.indexOf(lines[0]) - 1]?.replace(/^\s*#+/, "") ?? "";
  const roles = cellsOf(remark).map(roleOf).filter(Boolean);
  const isHeaded = roles.length && (cellsOf(remark).length === cellsOf(lines[0]).length || roles.includes("dec"));
  const heading = isHeader(lines[0]) ? lines.shift() : isHeaded ? remark : null;
  const header = heading && cellsOf(heading);
  const rows = lines.map((line) => {
    const delimiter = header?.length > 1 ? delimiterOf(heading) || (line.includes("\t") ? "\t" : "") : delimiterOf(line);
    return { text: line.trim(), cells: header?.length === 1 ? [line.trim().replace(/^"(.*)"$/, "$1")] : split(line, delimiter), spaced: !delimiter };
  });
  const hasUnits = header && rows[0]?.cells.filter((cell) => ANGLE_UNIT.test(cell)).length > 1;
  return { header, rows: hasUnits ? rows.slice(1) : rows };
}

// { type, cells }: numbers if all are, unless that would lose a leading zero or a digit.
export function typed(texts) {
  const filled = texts.filter((text) => text && !/^(nan|null|--)$/i.test(text));
  const isSafe = (text) => NUMERAL.test(text) && !/^[+\-−]?(0\d|\d{10,}$)/.test(text);
  if (!filled.length || !filled.every(isSafe)) return { type: "str", cells: texts.map((text) => text || null) };
  const cells = texts.map((text) => (NUMERAL.test(text) ? Number(text.replace(",", ".").replace("−", "-")) : null));
  return { type: filled.every((text) => /^[+\-−]?\d+$/.test(text)) ? "int" : "float", cells };
}
