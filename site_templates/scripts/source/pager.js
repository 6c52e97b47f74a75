// Previous and next within the selection that the reader came from, if this source is in it.

import { byId, element, formatCount, releaseUrl, sourcePath } from "../common/dom.js";
import { rememberedSelection } from "../common/selection.js";

const remembered = rememberedSelection();
const here = remembered?.stems.indexOf(JSON.parse(byId("source-data").textContent).stem) ?? -1;
if (here >= 0 && byId("neighbours")) {
  const { stems, back } = remembered;
  const step = (stem, rel, text) =>
    stem ? [element("a", { class: "button", rel, href: releaseUrl(sourcePath(stem)) }, text)] : [];
  byId("neighbours").replaceChildren(
    element("a", { href: back }, `${formatCount(here + 1)} of ${formatCount(stems.length)} selected`),
    ...step(stems[here - 1], "prev", "← Previous"),
    ...step(stems[here + 1], "next", "Next →"),
  );
}
