// The selection's spectra as one zip; or, where a page may not read files, the lines that make it.

import { byId, download, formatCount, releaseUrl } from "../common/dom.js";
import { fileName } from "../common/formats.js";

const MOST_IN_A_ZIP = 65535;
const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = (byte >>> 1) ^ (byte & 1 ? 0xedb88320 : 0);
  return byte;
});
const crc32 = (bytes) => ~bytes.reduce((sum, byte) => CRC_TABLE[(sum ^ byte) & 255] ^ (sum >>> 8), -1);

// Numbers as little-endian bytes. fields: [[value, size in bytes]].
const packed = (...fields) =>
  Uint8Array.from(
    fields.flatMap(([value, size]) => Array.from({ length: size }, (_, i) => value >>> (8 * i))),
  );

// The parts of an uncompressed zip. files: [{ name, bytes }], with ASCII names.
function zipParts(files) {
  const [parts, directory] = [[], []];
  let [offset, listed] = [0, 0];
  for (const { name, bytes } of files) {
    const firstDay = [0x21, 2];
    const sizes = [[crc32(bytes), 4], [bytes.length, 4], [bytes.length, 4], [name.length, 2], [0, 2]];
    const facts = [[10, 2], [0, 4], [0, 2], firstDay, ...sizes];
    parts.push(packed([0x04034b50, 4], ...facts), name, bytes);
    directory.push(packed([0x02014b50, 4], [10, 2], ...facts, [0, 2], [0, 4], [0, 4], [offset, 4]), name);
    offset += 30 + name.length + bytes.length;
    listed += 46 + name.length;
  }
  const count = [files.length, 2];
  const end = packed([0x06054b50, 4], [0, 4], count, count, [listed, 4], [offset, 4], [0, 2]);
  return [...parts, ...directory, end];
}

function showRecipe(stems, why) {
  byId("zip-status").textContent = `${why} These lines of Python make the zip:`;
  byId("zip-recipe").hidden = false;
  byId("zip-recipe").value = [
    "import urllib.request, zipfile",
    `folder = ${JSON.stringify(releaseUrl("spectra/"))}`,
    `names = ${JSON.stringify(stems.map((stem) => `${stem}.fits`))}`,
    `with zipfile.ZipFile(${JSON.stringify(fileName("spectra", "zip"))}, "w") as archive:`,
    "    for name in names:",
    "        with urllib.request.urlopen(folder + urllib.request.quote(name)) as file:",
    "            archive.writestr(name, file.read())",
  ].join("\n");
  byId("zip-recipe").select();
}

export async function saveSpectra(stems) {
  if (location.protocol === "file:") return showRecipe(stems, "A page on disk may not read files.");
  if (stems.length > MOST_IN_A_ZIP) return showRecipe(stems, "They are too many for the browser.");
  const [files, waiting] = [[], stems.entries()];
  let done = 0;
  async function fetchSome() {
    for (const [place, stem] of waiting) {
      const reply = await fetch(releaseUrl(`spectra/${encodeURIComponent(stem)}.fits`));
      if (!reply.ok) throw new Error(`${stem}.fits could not be fetched (${reply.status}).`);
      files[place] = { name: `${stem}.fits`, bytes: new Uint8Array(await reply.arrayBuffer()) };
      byId("zip-status").textContent = `Fetched ${formatCount(++done)} of ${formatCount(stems.length)}.`;
    }
  }
  const failure = (await Promise.allSettled(Array.from({ length: 6 }, fetchSome))).find((r) => r.status === "rejected");
  if (failure) showRecipe(stems, `${failure.reason.message} Nothing was saved.`);
  else download(zipParts(files), fileName("spectra", "zip"));
}
