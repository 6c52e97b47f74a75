// This source in every release, later ones included. Each release answers from its own
// scripts/lookup/N.js, with rows of [observation id, source id, file stem, z, status].

import { byId, element, loadScript, siteUrl, sourcePath, statusBadge } from "../common/dom.js";
import { source } from "./data.js";

const lookups = new Map();
window.ideosLookup = (version, rows) => lookups.set(version, rows);

async function historyRow({ version, date }) {
  const folder = `releases/${encodeURIComponent(version)}/`;
  const shards = new Set(source.lookup.map(({ shard }) => shard));
  const found = [];
  for (const shard of shards) {
    await loadScript(siteUrl(`${folder}scripts/lookup/${shard}.js`));
    found.push(...lookups.get(version));
  }
  const match = source.lookup.map(({ id }) => found.find(([key]) => key === id)).find(Boolean);
  if (!match)
    return element(
      "tr",
      {},
      element("th", { scope: "row" }, version),
      cell(date),
      cell("Not in this release", { colspan: 3 }),
    );
  const [, id, stem, z, status] = match;
  const label =
    version === source.version
      ? [`${version} `, element("span", { class: "tag" }, "this page")]
      : [element("a", { href: siteUrl(folder + sourcePath(stem)) }, version)];
  const redshift = cell(z ?? "–", { class: "number" });
  return element(
    "tr",
    {},
    element("th", { scope: "row" }, ...label),
    cell(date),
    cell(id),
    redshift,
    cell(statusBadge(status)),
  );
}

const cell = (content, attributes = {}) => element("td", attributes, content);
const releases = window.ideosReleases?.releases ?? []; // without the withdrawn ones
if (releases.some(({ version }) => version !== source.version)) {
  Promise.allSettled(releases.map(historyRow)).then((results) => {
    byId("history")
      .querySelector("tbody")
      .append(...results.flatMap((result) => (result.status === "fulfilled" ? [result.value] : [])));
    byId("history").hidden = false;
  });
}
