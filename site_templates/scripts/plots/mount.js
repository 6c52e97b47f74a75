// Putting a Bokeh layout on the page, with buttons that save it.

import { element } from "../common/dom.js";
import { FACES, savePicture } from "./picture.js";
import { FONT } from "./style.js";

const SAVED_WIDTH = 820; // pixels, whatever the screen
const SAVED_TYPE = {
  major_label_text_font: FACES,
  major_label_text_font_size: "14px",
  axis_label_text_font: FACES,
  axis_label_text_font_size: "16px",
};

// Type that is large enough for a slide. Returns what undoes it.
function dressForSaving(doc) {
  const changes = [...doc.all_models].flatMap((model) => {
    if (model instanceof Bokeh.Plot) return [[model, { min_border_left: model.min_border_left * 1.5 }]];
    return model instanceof Bokeh.Axis ? [[model, SAVED_TYPE]] : [];
  });
  const before = changes.map(([model, values]) => Object.fromEntries(Object.keys(values).map((name) => [name, model[name]])));
  for (const [model, values] of changes) model.setv(values);
  return () => changes.forEach(([model], i) => model.setv(before[i]));
}

// What the host shows, with its zoom and selection, as an SVG element.
async function drawnAsSvg(host, { document: doc, views }) {
  const undress = dressForSaving(doc);
  Object.assign(host.style, { width: `${SAVED_WIDTH}px`, opacity: 0 });
  try {
    // Bokeh learns of the width in one frame, and lays out in the next.
    for (let frame = 0; frame < 3; frame++) {
      await new Promise(requestAnimationFrame);
      for (const view of views.all_views()) await view.ready;
    }
    return views.get_one(doc.roots()[0]).export("svg", false).ctx.get_svg();
  } finally {
    Object.assign(host.style, { width: "", opacity: "" });
    undress();
  }
}

// Shows build()'s layout in a host element, again when the theme changes; returns "draw again".
export function mount(host, build) {
  let shown = null;
  let queue = document.fonts.load(`12px "${FONT}"`, "zγ").catch(() => {});
  const inTurn = (step) => (queue = queue.then(step).catch(reportError));

  async function replace() {
    const layout = build();
    shown?.views.clear();
    if (shown) Bokeh.documents.splice(Bokeh.documents.indexOf(shown.document), 1);
    const doc = new Bokeh.Document({ roots: [layout] });
    shown = { document: doc, views: await Bokeh.embed.add_document_standalone(doc, host) };
    if (!Bokeh.documents.includes(doc)) Bokeh.documents.push(doc);
    host.dataset.drawn = Number(host.dataset.drawn ?? 0) + 1;
  }

  const save = async (format) => savePicture(host, await drawnAsSvg(host, shown), format);
  const buttons = ["svg", "png"].map((format) => {
    const attributes = { type: "button", class: "quiet", "data-save": format, title: `Save this plot as ${format.toUpperCase()}` };
    const button = element("button", attributes, format.toUpperCase());
    button.addEventListener("click", () => inTurn(() => save(format)));
    return button;
  });
  host.after(element("p", { class: "save" }, "Save", ...buttons));
  const draw = () => inTurn(replace);
  document.addEventListener("themechange", draw);
  draw();
  return draw;
}
