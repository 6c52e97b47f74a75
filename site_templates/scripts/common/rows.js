// The release's catalog, by column, as scripts/catalog.js defines it.

const catalog = window.ideosCatalog;
const values = catalog.values;
const allRows = Array.from(values.id, (_, row) => row);

const rowName = (row) => values.name[row] ?? values.id[row];
const rowUrl = (row) => releaseUrl(sourcePath(catalog.stems[row] ?? values.id[row]));
