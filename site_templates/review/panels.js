// The parts of the page that are text: the queue, the source's story and its lists of choices.

import { $, data, element, formatZ } from "./dom.js";

const letter = (index) => (index < 26 ? String.fromCharCode(97 + index) : "•");

export function outcome(decision) {
  const nature = { true: "Galactic", false: "a galaxy" }[decision.galactic];
  const redshift = decision.z === null ? decision.inconclusive && "inconclusive" : `z = ${formatZ(decision.z)}`;
  return [nature, redshift].filter(Boolean).join(", ") || "counterpart only";
}

export function queueRow(source, index) {
  const words = [element("span", {}, source.name ?? source.id), element("small")];
  return element("li", {}, element("button", { type: "button", tabindex: -1, "data-index": index }, ...words));
}

export function showSource(source) {
  $("name").textContent = source.name ?? source.id;
  $("reason").textContent = source.reason;
  $("facts").textContent = [
    source.id,
    source.targets.length && `target ${source.targets.join(", ")}`,
    source.position?.map((degrees) => degrees.toFixed(5)).join(", "),
    source.segments.join(" "),
    source.snr !== null && `S/N ${source.snr.toFixed(source.snr < 10 ? 1 : 0)}`,
  ].filter(Boolean).join("  ·  ");
  $("standing").textContent = source.status
    ? `As it stands: z = ${formatZ(source.zFinal)} (${source.zOrigin}), ${source.status}`
    : "As it stands: no redshift";
  $("reasoning").textContent = source.reasoning.join(" ");
  $("notes").textContent = source.notes.join(" ");
  $("suggestions").replaceChildren(...source.suggestions.map(suggestionRow));
  $("suggestions").parentNode.scrollTop = 0;
  $("counterparts").hidden = !source.candidates.length;
  $("candidates").replaceChildren(
    choice("", "As chosen automatically", source.ambiguous ? "ambiguous: please choose" : source.counterpart ?? "none"),
    ...source.candidates.map((candidate, i) =>
      choice(candidate.name, `${letter(i)}) ${candidate.name}`, candidateFacts(candidate)),
    ),
    choice(data.table.noCounterpart, "None of these", ""),
  );
}

function suggestionRow({ z, labels }, index) {
  const tags = labels.map(([kind, words]) => element("span", { class: `tag ${kind}` }, words));
  const cells = [
    element("small", {}, index < 9 ? index + 1 : ""),
    element("b", {}, formatZ(z)),
    element("span", {}, ...tags),
  ];
  return element("li", {}, element("button", { type: "button", "data-index": index }, ...cells));
}

function choice(value, title, detail) {
  const radio = element("input", { type: "radio", name: "counterpart", value });
  return element("label", {}, radio, element("span", {}, title, element("small", {}, detail)));
}

function candidateFacts({ separation, kind, z, zType }) {
  const redshift = z === null ? "no redshift" : `z = ${formatZ(z)} ${zType}`;
  return [separation !== null && `${separation.toFixed(1)}″`, kind, redshift].filter(Boolean).join(" · ");
}

// North is up and east is left; the filled circle is the error of the position.
export function showSky(source, chosen) {
  const located = source.position ? source.candidates.filter((c) => c.position) : [];
  $("sky").style.display = located.length ? "" : "none";
  const reach = Math.ceil(1.2 * Math.max(4, source.errorRadius ?? 0, ...located.map((c) => c.separation)));
  const unit = 96 / reach;
  const marks = located.map((candidate) => {
    const [ra, dec] = source.position;
    const east = (((candidate.position[0] - ra + 540) % 360) - 180) * Math.cos((dec * Math.PI) / 180);
    const at = { x: -3600 * unit * east, y: -3600 * unit * (candidate.position[1] - dec) };
    const style = candidate.name === chosen ? "chosen" : "";
    return element("text", { ...at, class: style }, letter(source.candidates.indexOf(candidate)));
  });
  $("sky").replaceChildren(
    element("circle", { r: 96, class: "ring" }),
    element("circle", { r: unit * (source.errorRadius ?? 0), class: "error" }),
    element("text", { x: 82, y: 90 }, `${reach}″`),
    ...marks,
  );
}

// The decisions that the project has, then those made here, which can be withdrawn.
export function showDecisions(source, own, withdraw) {
  const words = (decision, note) =>
    element("span", {}, [
      `${decision.reviewer}: ${outcome(decision)}`,
      decision.id.startsWith("programme ") && `all of ${decision.id}`,
      decision.counterpart && `counterpart ${decision.counterpart}`,
      decision.comment && `“${decision.comment}”`,
      decision.fingerprint && decision.fingerprint !== source.fingerprint ? "on an earlier spectrum" : note,
    ].filter(Boolean).join(" · "));
  $("recorded").replaceChildren(
    ...source.decisions.map((decision) => element("li", {}, words(decision, "in the project"))),
    ...own.map((decision) => {
      const button = element("button", { type: "button" }, "Withdraw");
      button.addEventListener("click", () => withdraw(decision));
      return element("li", {}, words(decision), button);
    }),
  );
}
