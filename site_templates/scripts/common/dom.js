// Building and finding elements. Strings only ever become text nodes.

/** @type {(id: string) => any} The caller knows which kind of element its template has. */
export const byId = (id) => document.getElementById(id);

function furnished(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value != null) node.setAttribute(name, value);
  }
  node.append(...children.filter((child) => child != null));
  return node;
}

export const element = (tag, attributes = {}, ...children) =>
  furnished(document.createElement(tag), attributes, children);
export const svgElement = (tag, attributes = {}, ...children) =>
  furnished(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const siteUrl = (path) => new URL(path, byId("site-home").href).href;
export const releaseUrl = (path) => new URL(path, byId("release-home").href).href;
export const sourcePath = (stem) => `sources/${encodeURIComponent(stem)}.html`;
export const formatCount = (count) => count.toLocaleString("en-US");

export function statusBadge(status, weak = false) {
  const attributes = { class: weak ? "status weak" : "status", "data-status": status };
  return status ? element("span", attributes, status, weak ? element("small", {}, " weak match") : null) : "–";
}

export function download(parts, name) {
  const url = URL.createObjectURL(new Blob(parts));
  element("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60000);
}

// Data come as scripts because a page opened from a file may not fetch().
export function loadScript(url) {
  return new Promise((resolve, reject) => {
    const script = element("script", { src: url });
    script.onload = resolve;
    script.onerror = reject;
    document.head.append(script);
  });
}
