// Ties the controls and the list of redshifts to the two plots.

const form = byId("explorer");
const control = (name) => form.elements.namedItem(name);
const solutions = Array.from(form.querySelectorAll("[name=solution]"), (input) => ({
  input,
  z: Number(input.value),
  ...input.dataset,
}));
const chosenRedshift = () => solutions.find(({ input }) => input.checked)?.z ?? null;

function currentView() {
  const z = chosenRedshift();
  const on = (name) => Boolean(control(name)?.checked);
  return {
    z,
    rest: z != null && control("frame").value === "rest",
    log: control("scale").value === "log",
    errors: on("errors"),
    orders: on("orders"),
    template: z != null && on("template"),
    markers: z != null && on("markers"),
  };
}

for (const { name } of orders) {
  const swatch = element("span", {
    class: "swatch line",
    style: `--colour: var(--${ORDER_COLOURS[name]})`,
  });
  byId("order-key").append(element("li", {}, swatch, name));
}

let spectrumPlot = null;
let curvesPlot = null;
control("scale").value = suitsLogScale(spectrum.flux) ? "log" : "linear";

const drawSpectrum = mount(byId("spectrum"), () => {
  const view = currentView();
  byId("order-key").hidden = !view.orders;
  spectrumPlot = spectrumLayout(byId("spectrum"), view);
  return spectrumPlot.layout;
});

function showRedshift() {
  const { z, rest } = currentView();
  curvesPlot?.moveTo(z);
  if (rest) drawSpectrum();
  else spectrumPlot?.moveTo(z);
}

if (curves) {
  mount(byId("curves"), () => {
    curvesPlot = curvesLayout(byId("curves"), solutions, ({ input }) => input.click());
    curvesPlot.moveTo(chosenRedshift());
    return curvesPlot.layout;
  });
}

form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("change", ({ target }) =>
  target.name === "solution" ? showRedshift() : drawSpectrum(),
);
