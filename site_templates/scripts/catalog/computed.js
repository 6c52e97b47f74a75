// The reader's own columns: "ne3/ne2; power = L(pah_6_2)".

import { table } from "../common/rows.js";
import { compile } from "../expressions/compile.js";
import { readField } from "../expressions/field.js";

const nameFor = (text) =>
  text.replaceAll("/", " over ").replace(/\W+/g, "_").replace(/^_|_$/g, "").replace(/^(?=\d|$)/, "x");

// The compiled expressions, each with its `name` and `text`; none while one has a mistake.
export function readComputed(input) {
  const read = (all) =>
    Array.from(all.matchAll(/[^;]*[^;\s][^;]*/g), ({ 0: part, index }) => {
      const [naming = "", name] = part.match(/^\s*([A-Za-z_]\w*)\s*=(?!=)/) ?? [];
      const text = part.slice(naming.length).trim();
      try {
        return { ...compile(part.slice(naming.length), table), text, name: name ?? nameFor(text) };
      } catch (error) {
        for (const end of ["from", "to"]) error[end] += index + naming.length;
        throw error;
      }
    });
  return (input && readField(input, read)) ?? [];
}
