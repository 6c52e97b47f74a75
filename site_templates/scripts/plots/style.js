// Bokeh figures in the page's colours and type.

import { element } from "../common/dom.js";

export const FONT = "Inter Variable";
export const TOUCH = matchMedia("(pointer: coarse)").matches;
export const NARROW = 560; // pixels
export const isNarrow = (host) => host.clientWidth < NARROW;

// A toolbar lies over its plot: only its buttons may hide the data or take a click.
const SEE_THROUGH = ":host { background: none !important; pointer-events: none; }";
const TOOLBAR = `${SEE_THROUGH} .bk-OnOffButton, .bk-ClickButton { pointer-events: auto; }`;

export function colour(name) {
  const probe = element("span", { style: `color: var(--${name})` });
  document.body.append(probe);
  const resolved = getComputedStyle(probe).color;
  probe.remove();
  return resolved;
}

// A colour's mark in a key. shape: "line" or "dot", or else a square.
export const swatch = (name, shape = "") =>
  element("span", { class: `swatch ${shape}`.trim(), style: `--colour: var(--${name})` });

export const field = (name) => ({ field: name });
export const dataSource = (name, data) => new Bokeh.ColumnDataSource({ name, data });
export const range = (start, end) => new Bokeh.Range1d({ start, end });
export const textStyle = (size = 11) => ({
  text_font: FONT,
  text_font_size: `${size}px`,
  text_color: colour("muted"),
});

function styleAxis(axis) {
  axis.setv({
    axis_line_color: colour("edge"),
    major_tick_line_color: colour("edge"),
    minor_tick_line_color: null,
    major_tick_in: 0,
    major_tick_out: 4,
    major_label_text_font: FONT,
    major_label_text_font_size: "11px",
    major_label_text_color: colour("muted"),
    axis_label_text_font: FONT,
    axis_label_text_font_size: "12px",
    axis_label_text_font_style: "normal",
    axis_label_text_color: colour("muted"),
  });
}

// On a touch screen no gesture is taken until a tool is chosen, so that the page still scrolls.
export function figure({ zoom = null, ...options }) {
  const plot = Bokeh.Plotting.figure({
    tools: [],
    sizing_mode: "stretch_width",
    toolbar_location: zoom ? "below" : null,
    toolbar_inner: true,
    background_fill_color: colour("paper"),
    border_fill_color: colour("paper"),
    outline_line_color: null,
    min_border_left: 54,
    min_border_right: 8,
    min_border_top: 6,
    ...options,
  });
  if (zoom) {
    const box = new Bokeh.BoxZoomTool({ dimensions: zoom });
    plot.add_tools(box, new Bokeh.PanTool({ dimensions: zoom }), new Bokeh.ResetTool());
    plot.toolbar.setv({
      logo: null,
      autohide: !TOUCH,
      active_drag: TOUCH ? null : box,
      stylesheets: [TOOLBAR],
    });
    for (const panel of plot.below) if (panel.toolbar) panel.stylesheets = [SEE_THROUGH];
  }
  for (const axis of [...plot.xaxes, ...plot.yaxes]) styleAxis(axis);
  for (const axis of plot.yaxes) axis.setv({ axis_line_color: null, major_tick_line_color: null });
  plot.xgrid.grid_line_color = null;
  plot.ygrid.grid_line_color = colour("rule");
  plot.ygrid.grid_line_alpha = 0.7;
  return plot;
}

// Bokeh escapes the values of @fields, so names stay text.
export function addTooltip(plot, renderers, html, options = {}) {
  const tooltips = `<div style="font: 12px/1.4 '${FONT}'">${html}</div>`;
  plot.add_tools(new Bokeh.HoverTool({ renderers, tooltips, visible: false, ...options }));
}

export function addGuide(plot, dimension, location, options = {}) {
  const style = { line_color: colour("muted"), line_dash: "dashed", ...options };
  const guide = new Bokeh.Span({ dimension, location, ...style });
  plot.add_layout(guide);
  return guide;
}

Bokeh.set_log_level("warn");
