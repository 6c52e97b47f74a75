// Ties the controls and the list of redshifts to the two plots.

import { byId, element } from "../common/dom.js";
import { suitsLogScale } from "../plots/limits.js";
import { mount } from "../plots/mount.js";
import { swatch } from "../plots/style.js";
import { curvesLayout } from "./curves.js";
import { curves, orders, source, spectrum } from "./data.js";
import { followFrame } from "./frame.js";
import { ORDER_COLOURS, spectrumLayout } from "./spectrum.js";

const form = byId("explorer");
const control = (name) => form.elements.namedItem(name);
const solutions = Array.from(form.querySelectorAll("[name=solution]"), (input) => ({
  input,
  z: Number(input.value),
  ...input.dataset,
}));
let freeRedshift = null;
const chosenRedshift = () => solutions.find(({ input }) => input.checked)?.z ?? freeRedshift;

function currentView() {
  const z = chosenRedshift();
  const on = (name) => Boolean(control(name)?.checked);
  return {
    z,
    rest: z != null && control("frame").value === "rest",
    log: control("scale").value === "log",
    smooth: Number(control("smooth")?.value ?? 1),
    errors: on("errors"),
    orders: on("orders"),
    template: z != null && on("template"),
    markers: z != null && on("markers"),
  };
}

for (const { name } of orders) {
  byId("order-key").append(element("li", {}, swatch(ORDER_COLOURS[name], "line"), name));
}

let shownRedshift = null;
let spectrumPlot = null;
let curvesPlot = null;
control("scale").value = suitsLogScale(spectrum.flux) ? "log" : "linear";

const drawSpectrum = mount(byId("spectrum"), () => {
  const view = currentView();
  byId("order-key").hidden = !view.orders;
  shownRedshift = view.z;
  spectrumPlot = spectrumLayout(byId("spectrum"), view);
  return spectrumPlot.layout;
});

// While the slider is dragged, the rest frame is not built again for every step.
function showRedshift({ dragging = false } = {}) {
  const { z, rest } = currentView();
  curvesPlot?.moveTo(z);
  if (shownRedshift == null || (rest && !dragging)) drawSpectrum();
  else spectrumPlot?.moveTo(z);
  shownRedshift = z;
}

// The slider is uniform in ln(1+z).
function syncControls(except = null) {
  const z = chosenRedshift();
  if (z == null || !control("slider")) return;
  if (except !== "slider") control("slider").value = Math.log1p(z) / Math.log1p(source.zMax);
  if (except !== "typed") control("typed").value = z.toFixed(4);
}

function setFreeRedshift(name, z, options) {
  control("typed").setAttribute("aria-invalid", !(z > -0.1 && z <= 20));
  if (!(z > -0.1 && z <= 20)) return;
  freeRedshift = z;
  for (const { input } of solutions) input.checked = false;
  syncControls(name);
  showRedshift(options);
}

if (curves) {
  mount(byId("curves"), () => {
    curvesPlot = curvesLayout(byId("curves"), solutions, ({ input }) => input.click());
    curvesPlot.moveTo(chosenRedshift());
    return curvesPlot.layout;
  });
}

form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("input", ({ target: { name, value } }) => {
  if (name === "smooth") byId("smoothed").value = value > 1 ? `${value} pixels` : "off";
  if (name === "slider")
    setFreeRedshift(name, Math.expm1(value * Math.log1p(source.zMax)), { dragging: true });
});
form.addEventListener("change", ({ target: { name, value } }) => {
  if (name === "typed") setFreeRedshift(name, value.trim() ? Number(value.replace(",", ".")) : NaN);
  else if (name === "solution" || name === "slider") showRedshift();
  else if (name !== "frame") drawSpectrum();
  if (name === "solution") syncControls();
});
followFrame(drawSpectrum);
control("slider")?.addEventListener("keydown", (event) => {
  const step = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
  if (!step) return;
  event.preventDefault(); // the browser's own step would jump over several lines
  setFreeRedshift(null, Math.max(0, (1 + (chosenRedshift() ?? 0)) * (1 + step / 1000) - 1));
});
syncControls();
