// A release's pages are not redrawn for each later one, so they learn of it from releases/versions.js.

import { byId, siteUrl } from "./dom.js";

document.addEventListener("DOMContentLoaded", () => {
  const notice = byId("newer");
  const latest = window.ideosReleases?.latest;
  if (!notice || !latest || latest === notice.dataset.version) return;
  const link = notice.querySelector("a");
  link.textContent = `release ${latest}`;
  const page = location.pathname.match(/\/(catalog|explore|quality|downloads)\.html$/)?.[1] ?? "index";
  link.href = siteUrl(`releases/${encodeURIComponent(latest)}/${page}.html`);
  notice.hidden = false;
});
