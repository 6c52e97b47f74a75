// Building and finding elements. Strings only ever become text nodes.

const byId = (id) => document.getElementById(id);

function furnished(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value != null) node.setAttribute(name, value);
  }
  node.append(...children.filter((child) => child != null));
  return node;
}

const element = (tag, attributes = {}, ...children) =>
  furnished(document.createElement(tag), attributes, children);
const svgElement = (tag, attributes = {}, ...children) =>
  furnished(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const siteUrl = (path) => new URL(path, byId("site-home").href).href;
const releaseUrl = (path) => new URL(path, byId("release-home").href).href;
const sourcePath = (stem) => `sources/${encodeURIComponent(stem)}.html`;
const formatCount = (count) => count.toLocaleString("en-US");

const statusBadge = (status) =>
  status ? element("span", { class: "status", "data-status": status }, status) : "–";

// Data come as scripts because a page opened from a file may not fetch().
function loadScript(url) {
  return new Promise((resolve, reject) => {
    const script = element("script", { src: url });
    script.onload = resolve;
    script.onerror = reject;
    document.head.append(script);
  });
}
