// Searching the manual. MkDocs's own search fetches its index, which a file:// page may not do.

import { byId, element, loadScript } from "../common/dom.js";

const box = byId("manual-search");
const manualUrl = (path) => new URL(path, byId("manual-home").href).href;
let indexLoaded = null;

function hit({ location, title, text }, word) {
  const start = Math.max(0, text.toLowerCase().indexOf(word) - 30);
  const excerpt = element("small", {}, `${start ? "…" : ""}${text.slice(start, start + 90)}…`);
  return element("li", {}, element("a", { href: manualUrl(location) }, title, excerpt));
}

box.addEventListener("input", async () => {
  await (indexLoaded ??= loadScript(manualUrl("search.js")));
  const words = box.value.toLowerCase().split(/\s+/).filter(Boolean);
  const count = (text) => words.filter((word) => text.toLowerCase().includes(word)).length;
  const found = window.ideosManual
    .filter(({ title, text }) => words.length && count(`${title} ${text}`) === words.length)
    .sort((a, b) => count(b.title) - count(a.title));
  const items = found.slice(0, 10).map((section) => hit(section, words[0]));
  if (words.length && !found.length) items.push(element("li", { class: "note" }, "Nothing found."));
  byId("manual-hits").replaceChildren(...items);
  byId("manual-pages").hidden = words.length > 0;
});

if (matchMedia("(max-width: 54rem)").matches) byId("manual-pages").open = false;
