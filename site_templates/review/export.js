// The decisions table, as pipeline/verify/decisions.py reads it.

import { data, element } from "./dom.js";

function textCell(text) {
  // A leading apostrophe keeps a spreadsheet from running the cell as a formula.
  const safe = /^['=+@-]/.test(text) ? `'${text}` : text;
  return /[",;|#%!\\/\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

function decisionsTable(decisions) {
  const { columns, format, fingerprintPrefix } = data.table;
  const rows = decisions.map((decision) => {
    const cells = {
      id: textCell(decision.id),
      reviewer: textCell(decision.reviewer),
      z: decision.z?.toFixed(5) ?? "",
      inconclusive: decision.inconclusive ? "yes" : "no",
      counterpart: textCell(decision.counterpart ?? ""),
      galactic: { true: "yes", false: "no" }[decision.galactic] ?? "",
      comment: textCell(decision.comment),
      date: decision.date,
      fingerprint: decision.fingerprint ? fingerprintPrefix + decision.fingerprint : "",
      format,
    };
    return columns.map((column) => cells[column]);
  });
  return `\ufeff${[columns, ...rows].map((row) => `${row.join(",")}\r\n`).join("")}`;
}

// The name holds the time, so that one export never replaces another.
export function download(decisions, reviewer) {
  const who = reviewer.normalize("NFKD").toLowerCase().replace(/\p{M}/gu, "").match(/[a-z0-9]+/g);
  const when = new Date().toISOString().replace(/[-:]|\..*/g, "");
  const name = `${["decisions", ...(who ?? []).slice(0, 4), when].join("-")}.csv`;
  const url = URL.createObjectURL(new Blob([decisionsTable(decisions)], { type: "text/csv" }));
  element("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60000);
  return name;
}
