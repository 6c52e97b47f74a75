// Drawing on a canvas: sharp on any screen, in the page's colours.

import { clamp, element } from "./dom.js";

export const palette = new Map();
function colour(name) {
  if (!palette.has(name)) {
    const probe = document.body.appendChild(element("i"));
    probe.style.color = `var(--${name})`;
    palette.set(name, getComputedStyle(probe).color);
    probe.remove();
  }
  return palette.get(name);
}

// A cleared canvas, and the frame left inside its margins, in CSS pixels.
export function surface(canvas, { top, bottom }) {
  const [width, height, ratio] = [canvas.clientWidth, canvas.clientHeight, devicePixelRatio];
  [canvas.width, canvas.height] = [Math.round(width * ratio), Math.round(height * ratio)];
  const pen = canvas.getContext("2d");
  pen.scale(ratio, ratio);
  pen.font = `11px ${getComputedStyle(canvas).fontFamily}`;
  pen.lineJoin = "round";
  return { pen, left: 56, right: width - 10, top, bottom: height - bottom };
}

export function scale(from, to, start, end) {
  const map = (value) => start + ((value - from) / (to - from)) * (end - start);
  map.invert = (pixel) => from + ((pixel - start) / (end - start)) * (to - from);
  return map;
}

// A line through the points; a point that is not finite breaks it.
export function stroke(pen, points, name, { width = 1, dash = [], alpha = 1 } = {}) {
  pen.save();
  Object.assign(pen, { strokeStyle: colour(name), lineWidth: width, globalAlpha: alpha });
  pen.setLineDash(dash);
  pen.beginPath();
  let drawing = false;
  for (const [x, y] of points) {
    if (Number.isFinite(y)) pen[drawing ? "lineTo" : "moveTo"](x, y);
    drawing = Number.isFinite(y);
  }
  pen.stroke();
  pen.restore();
}

export function write(pen, text, x, y, name = "muted", align = "center") {
  Object.assign(pen, { fillStyle: colour(name), textAlign: align, textBaseline: "middle" });
  pen.fillText(text, x, y);
}

export function roundTicks(low, high, count) {
  const rough = (high - low) / count;
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * ([1, 2, 5].find((multiple) => multiple * unit >= rough) ?? 10);
  const first = Math.ceil(low / step);
  const length = clamp(Math.floor(high / step) - first + 1, 0, 100) || 0;
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(10)));
}

// Labels under the frame, leaving out those that would touch.
export function labelAxis({ pen, bottom }, ticks, pixelOf) {
  let free = -Infinity;
  for (const tick of ticks) {
    const x = pixelOf(tick);
    const half = pen.measureText(tick).width / 2 + 6;
    if (x - half < free) continue;
    stroke(pen, [[x, bottom], [x, bottom + 4]], "edge");
    write(pen, tick, x, bottom + 13);
    free = x + half;
  }
}

// Calls begin(x) on a press, then the function that it returns at each move.
export function onDrag(canvas, begin, end) {
  let move = null;
  const xOf = (event) => event.clientX - canvas.getBoundingClientRect().left;
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    move = begin(xOf(event));
  });
  canvas.addEventListener("pointermove", (event) => move?.(xOf(event)));
  canvas.addEventListener("lostpointercapture", () => {
    move = null;
    end();
  });
}
