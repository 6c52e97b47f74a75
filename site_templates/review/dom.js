// The page's data, and small helpers. Text from the data is only ever inserted as text.

/** @type {(id: string) => any} The caller knows which kind of element the page has. */
export const $ = (id) => document.getElementById(id);
export const data = JSON.parse($("data").textContent);

export function element(tag, attributes = {}, ...children) {
  const node = ["circle", "text"].includes(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
export const floats = (text) => new Float32Array(bytes(text).buffer);
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
export const agrees = (z, other) => Math.abs(z - other) / (1 + other) < data.tolerance;
export const formatZ = (z) => z.toFixed(4);
export const plural = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

let messageTimer;
export function say(text, seconds = 4) {
  $("message").textContent = text;
  clearTimeout(messageTimer);
  messageTimer = setTimeout(() => ($("message").textContent = ""), seconds * 1000);
}
