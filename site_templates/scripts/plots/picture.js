// A plot as a file that stands alone: its title, the drawing, its key and the release's name.

import { byId, download, element, svgElement } from "../common/dom.js";
import { colour } from "./style.js";

export const FACES = "Helvetica, Arial, sans-serif"; // the site's own type does not travel with the file
const [MARGIN, LINE, KEY_SIZE] = [16, 22, 13]; // pixels
const PNG_SCALE = 3;

function textWidth(text) {
  const pen = element("canvas").getContext("2d");
  pen.font = `${KEY_SIZE}px ${FACES}`;
  return pen.measureText(text).width;
}

const lettering = (text, x, y, size, fill) => svgElement("text", { x, y, "font-size": size, "font-family": FACES, fill }, text);

// The pieces of an item of a key on the page, each as { width, draw(x, y) }.
function keyPieces(node) {
  if (node.nodeType === Node.TEXT_NODE) {
    const text = node.textContent.trim();
    const fill = getComputedStyle(node.parentElement).color;
    return text ? [{ width: textWidth(text) + 6, draw: (x, y) => lettering(text, x, y + 4.5, KEY_SIZE, fill) }] : [];
  }
  if (!node.matches(".swatch, .ramp > span")) return Array.from(node.childNodes).flatMap(keyPieces);
  const [width, height] = node.matches(".line") ? [16, 2.5] : [11, 11];
  const box = { width, height, rx: node.matches(".dot") ? 6 : 0, fill: getComputedStyle(node).backgroundColor };
  const gap = node.matches(".ramp > :not(:last-child)") ? 0 : 6;
  return [{ width: width + gap, draw: (x, y) => svgElement("rect", { x, y: y - height / 2, ...box }) }];
}

// The key's shapes in lines from `top` on, and where the last line lies. What is switched off is left out.
function keyShapes(frame, top, width) {
  const items = Array.from(frame.querySelectorAll(".key:not([hidden]) > li:not([hidden])"));
  const drawn = items.filter((item) => !item.querySelector("input") || item.querySelector(":checked ~ .swatch"));
  let [x, y] = [Infinity, top];
  const shapes = drawn.map(keyPieces).flatMap((pieces) => {
    if (x + pieces.reduce((sum, piece) => sum + piece.width, 0) > width - MARGIN) [x, y] = [MARGIN, y + LINE];
    const item = pieces.map((piece) => piece.draw((x += piece.width) - piece.width, y));
    x += 12;
    return item;
  });
  return { shapes, bottom: y };
}

function picture(host, drawing, title) {
  const [width, height] = ["width", "height"].map((name) => parseFloat(drawing.getAttribute(name)));
  const [top, whole] = [title ? 40 : MARGIN, width + 2 * MARGIN];
  for (const text of drawing.querySelectorAll("text")) text.setAttribute("font-family", FACES);
  const key = keyShapes(host.closest("figure") ?? host.parentElement, top + height - 6, whole);
  const size = { width: whole, height: key.bottom + LINE + MARGIN + 4 };
  return svgElement(
    "svg",
    { ...size, viewBox: `0 0 ${size.width} ${size.height}` },
    svgElement("rect", { ...size, fill: colour("paper") }),
    title ? lettering(title, MARGIN, 28, 18, colour("ink")) : null,
    svgElement("g", { transform: `translate(${MARGIN} ${top})` }, drawing),
    ...key.shapes,
    lettering(byId("release-home").title || document.title, MARGIN, key.bottom + LINE + 6, 12, colour("muted")),
  );
}

async function asPng(text) {
  const image = element("img", { src: `data:image/svg+xml;charset=utf-8,${encodeURIComponent(text)}` });
  await image.decode();
  const canvas = element("canvas", { width: PNG_SCALE * image.width, height: PNG_SCALE * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

// The title is the nearest data-title, or else the figure's heading.
export async function savePicture(host, drawing, format) {
  const title = host.closest("[data-title]")?.dataset.title ?? host.closest("figure")?.querySelector("h2, h3")?.textContent;
  const text = new XMLSerializer().serializeToString(picture(host, drawing, title));
  const name = [title, title?.toLowerCase().includes(host.id) ? "" : host.id, byId("release-home").dataset.name].join(" ");
  download([format === "png" ? await asPng(text) : text], `${name.replace(/[^\p{L}\d.+]+/gu, "-").replace(/^[-.]+|-+$/g, "")}.${format}`);
}
