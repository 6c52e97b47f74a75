// Saving the selection, with every column of the catalog and the observables shown, as CSV or JSON.

// Text that a spreadsheet would run as a formula gets a leading apostrophe.
function csvCell(value) {
  if (typeof value !== "string") return value ?? "";
  const text = /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
  return `"${text.replaceAll('"', '""')}"`;
}

function exportRecords({ matches, position, list }) {
  const shown = new Set(shownColumns({ matches, list }).map(({ name }) => name));
  const observed = observableColumns.filter(({ name }) => shown.has(name.replace(/_err$/, "")) || shown.has(name));
  const columns = [...catalog.columns, ...observed];
  return matches.map(({ row, entry, separation }) => ({
    ...Object.fromEntries(columns.map(({ name }) => [name, values[name][row]])),
    ...(list && { entry }),
    ...((list || position) && {
      separation_arcsec: separation == null ? null : Number(separation.toFixed(3)),
    }),
    ...(catalog.simulated && { simulated: true }),
  }));
}

function toCsv(records) {
  const lines = records.map((record) => Object.values(record).map(csvCell).join(","));
  return `${[Object.keys(records[0]).join(","), ...lines].join("\r\n")}\r\n`;
}

function saveSelection(selection, format) {
  const records = exportRecords(selection);
  const url = URL.createObjectURL(
    new Blob([format === "csv" ? toCsv(records) : JSON.stringify(records)]),
  );
  const name = `${catalog.simulated ? "simulated-" : ""}selection-${catalog.version}.${format}`;
  element("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60000);
}
