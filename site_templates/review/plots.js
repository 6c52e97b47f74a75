// Keeping the plots in step with the desk, and what the pointer does on them.

import { current, setZ, state } from "./desk.js";
import { $, clamp, data } from "./dom.js";
import { drawSpectrum, fullRange } from "./spectrum.js";
import { store } from "./store.js";
import { drawStrip } from "./strip.js";

const SNAP_PIXELS = 6;

// The reviewer's choice, or the template that fitted best nearest to the trial redshift.
function activeTemplate() {
  const distance = ([z]) => Math.abs(Math.log1p(z) - Math.log1p(state.z));
  return state.template ?? [...current().models].sort((a, b) => distance(a) - distance(b))[0]?.[1];
}

export function stepTemplate(direction) {
  const names = [...Object.keys(data.templates), ""];
  state.template = names.at((names.indexOf(activeTemplate() ?? "") + direction) % names.length);
  redraw();
}

export function setView(change) {
  state.view = { ...state.view, ...change };
  store.set("view", state.view);
  redraw();
}

export function redraw() {
  const { z, range, view } = state;
  const template = activeTemplate();
  state.spectrumScale = drawSpectrum($("spectrum"), state.spectrum, { z, template, range, view });
  state.stripScale = drawStrip($("strip"), current(), z);
  $("template").querySelector("span").textContent = template ? `Template ${template}` : "No template";
  $("smooth").firstChild.textContent = view.smooth ? `Smoothed ${view.smooth} px` : "Smooth";
  $("smooth").setAttribute("aria-pressed", view.smooth > 0);
  for (const button of $("desk").querySelectorAll("[data-view]")) {
    button.setAttribute("aria-pressed", view[button.dataset.view]);
  }
}

export function zoom(event) {
  event.preventDefault();
  const [first, last] = fullRange(state.spectrum);
  const [low, high] = state.range;
  const at = clamp(state.spectrumScale.invert(event.offsetX), low, high);
  const width = Math.min(Math.max((high - low) * Math.exp(event.deltaY / 500), 0.1), last - first);
  const start = clamp(at - (width * (at - low)) / (high - low), first, last - width);
  state.range = [start, start + width];
  redraw();
}

export function zoomOut() {
  state.range = fullRange(state.spectrum);
  redraw();
}

// The markers stay under the pointer: the features move as far as it does.
export function dragSpectrum(from) {
  const { spectrumScale: x, z } = state;
  return (to) => setZ(Math.expm1(Math.log1p(z) + x.invert(to) - x.invert(from)));
}

// A press near a candidate redshift takes it exactly.
export function dragStrip(from) {
  const x = state.stripScale;
  const away = (row) => Math.abs(x(Math.log1p(row.z)) - from);
  const [near] = current().suggestions.filter((row) => away(row) < SNAP_PIXELS).sort((a, b) => away(a) - away(b));
  const follow = (to) => setZ(Math.expm1(x.invert(to)));
  if (near) setZ(near.z);
  else follow(from);
  return (to) => Math.abs(to - from) > 1 && follow(to);
}
