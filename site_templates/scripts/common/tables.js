// A table that is wider than the screen fades out at its right edge, and says that there is more.

import { element } from "./dom.js";

document.addEventListener("DOMContentLoaded", () => {
  for (const box of document.querySelectorAll(".scroll")) {
    const cue = element("p", { class: "scroll-cue", "aria-hidden": "true", hidden: "" }, "More columns →");
    box.before(cue);
    function update() {
      const more = box.scrollWidth - box.clientWidth - box.scrollLeft > 2;
      box.toggleAttribute("data-more", more);
      cue.hidden = box.scrollWidth - box.clientWidth <= 2;
      cue.style.visibility = more ? "" : "hidden";
    }
    const watcher = new ResizeObserver(() => requestAnimationFrame(update));
    for (const part of [box, ...box.children]) watcher.observe(part);
    box.addEventListener("scroll", update, { passive: true });
  }
});
