// Matching a pasted list of names or positions.

// A line is a name, a position, or a label and then a position.
function matchLine(line, radius) {
  const text = line.replaceAll('"', " ").trim();
  const named = rowsNamed(text);
  if (named.length) return named.map((row) => ({ row }));
  const cells = text.split(/\s*[\t,;|]\s*/);
  const words = text.split(/\s+/);
  const readings = [text, cells.slice(1).join(" "), words.slice(-6).join(" "), words.slice(-2).join(" ")];
  const position = readings.map(parsePosition).find(Boolean);
  return position ? cone(position, radius) : rowsNamed(cells[0]).map((row) => ({ row }));
}

let lastList = {};

// { matches: [{ row, entry, separation }] in the list's order, unmatched: [line], count }
function matchList(text, radius) {
  if (lastList.text === text && lastList.radius === radius) return lastList;
  const lines = text.split(/[\r\n]+/).map((line) => line.trim()).filter((line) => line && !line.startsWith("#"));
  const found = lines.map((entry) => matchLine(entry, radius).map((match) => ({ ...match, entry })));
  const unmatched = lines.filter((_, i) => found[i].length === 0);
  lastList = { text, radius, matches: found.flat(), unmatched, count: lines.length };
  return lastList;
}
