// This source in every release, later ones included. Each release answers from its own
// scripts/lookup/N.js, with rows of [observation id, source id, file stem, z, status, whether it is a
// weak match, what changed], and by id why a source is gone. Older releases lack the last three.

import { byId, element, loadScript, siteUrl, sourcePath, statusBadge } from "../common/dom.js";
import { source } from "./data.js";

const lookups = new Map();
window.ideosLookup = (version, rows, gone = {}) => lookups.set(version, { rows, gone });

// { version, date, row?, url?, gone? }
async function inRelease({ version, date }) {
  const folder = `releases/${encodeURIComponent(version)}/`;
  const [found, reasons] = [[], []];
  for (const shard of new Set(source.lookup.map((key) => key.shard))) {
    await loadScript(siteUrl(`${folder}scripts/lookup/${shard}.js`));
    found.push(...lookups.get(version).rows);
    reasons.push(...Object.entries(lookups.get(version).gone));
  }
  const own = (list) => source.lookup.map(({ id }) => list.find(([key]) => key === id)).find(Boolean);
  const row = own(found);
  return { version, date, row, url: row && siteUrl(folder + sourcePath(row[2])), gone: own(reasons)?.[1] };
}

function historyRow({ version, date, row, url, gone }) {
  const cell = (content, attributes = {}) => element("td", attributes, content);
  const line = (label, ...cells) => element("tr", {}, element("th", { scope: "row" }, ...label), cell(date), ...cells);
  if (!row) return line([version], cell("Not in this release", { colspan: 3 }), cell(gone ?? "", { class: "words" }));
  const [, id, , z, status, weak, changed] = row;
  const label = version === source.version ? [`${version} `, element("span", { class: "tag" }, "this page")] : [element("a", { href: url }, version)];
  const said = [gone, changed].filter(Boolean).join(" ");
  return line(label, cell(id), cell(z ?? "–", { class: "number" }), cell(statusBadge(status, weak)), cell(said || "–", { class: "words" }));
}

// The notice of a newer release leads to this source there, or says that it is gone.
function amendNotice(found) {
  const [notice, latest] = [byId("newer"), found.find(({ version }) => version === window.ideosReleases.latest)];
  if (!notice || !latest || latest.version === source.version) return;
  if (latest.url) return void (notice.querySelector("a").href = latest.url);
  const why = found.find(({ gone }) => gone)?.gone ?? "";
  const link = element("a", { href: siteUrl(`releases/${encodeURIComponent(latest.version)}/changes.html`) }, `release ${latest.version}`);
  notice.firstElementChild.replaceChildren(element("strong", {}, "This source is not in the latest release,"), " ", link, `. ${why}`);
}

const releases = window.ideosReleases?.releases ?? []; // without the withdrawn ones
if (releases.some(({ version }) => version !== source.version)) {
  Promise.allSettled(releases.map(inRelease)).then((results) => {
    const found = results.flatMap((result) => (result.status === "fulfilled" ? [result.value] : []));
    byId("history").querySelector("tbody").append(...found.map(historyRow));
    byId("history").hidden = false;
    amendNotice(found);
  });
}
