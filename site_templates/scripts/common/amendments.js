// Ends releases/versions.js, which every page loads, even one that can no longer be redrawn.
// It shows what has been said of the page's release since: a withdrawal, errata, a DOI.
(() => {
  const here = location.href.replace(/[?#].*/, "");
  const releases = new URL(".", /** @type {HTMLScriptElement} */ (document.currentScript).src).href;
  const root = new URL("..", releases).href;
  const { shown, amended } = window.ideosReleases;
  const inRelease = here.startsWith(releases) && here.slice(releases.length).split("/")[0];
  const version = [root, `${root}index.html`].includes(here) ? shown : inRelease;
  const said = version && Object.entries(amended).find(([v]) => v === decodeURIComponent(version));
  if (!said) return;
  const { notices, citation, bibtex } = said[1];
  for (const drawn of document.querySelectorAll(".notice.standing")) drawn.remove();
  const boxes = notices.map(([kind, lead, text]) => {
    const [box, line, strong] = ["div", "p", "strong"].map((tag) => document.createElement(tag));
    box.className = `notice standing ${kind}`;
    line.className = "wrap";
    strong.textContent = lead;
    line.append(strong, ` ${text}`);
    box.append(line);
    if (kind === "withdrawn") document.getElementById("newer")?.remove();
    return box;
  });
  const header = document.querySelector("header");
  if (header) header.append(...boxes);
  else document.body.prepend(...boxes);
  document.querySelector("#cite .citation")?.replaceChildren(citation);
  document.querySelector("#cite code")?.replaceChildren(bibtex);
})();
