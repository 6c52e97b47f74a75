// The boundaries and names of the classes, on a plot of 6.2 µm width against silicate strength.

import { addGuide, textStyle } from "./style.js";

export function drawClasses(plot, widths, strengths) {
  const [right, low] = [plot.x_range.end, plot.y_range.start];
  for (const bound of widths) addGuide(plot, "height", bound, { line_alpha: 0.6 });
  for (const bound of strengths) addGuide(plot, "width", bound, { line_alpha: 0.6 });
  const corners = [...strengths, low].flatMap((y, row) =>
    [...widths, right].map((x, column) => [x, y, `${row + 1}${"ABC"[column]}`]),
  );
  plot.text(...[0, 1, 2].map((i) => corners.map((corner) => corner[i])), {
    ...textStyle(),
    text_align: "right",
    x_offset: -4,
    y_offset: -3,
  });
}
