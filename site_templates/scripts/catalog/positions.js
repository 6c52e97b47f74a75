// Reading positions.

function sexagesimal(parts) {
  const numbers = parts.map((part) => Math.abs(Number(part)));
  const whole = parts.slice(0, -1).every((part) => !part.includes("."));
  const valid = whole && numbers.slice(1).every((number) => number < 60);
  const size = numbers.reduce((sum, number, i) => sum + number / 60 ** i, 0);
  return valid ? (parts[0].startsWith("-") ? -size : size) : NaN;
}

// { ra, dec } in degrees from "28.25 -13.74", "01:53:00.5 -13:44:19", "1h53m00s −13°44′19″"
// and the like; null if the text is not a position.
export function parsePosition(text) {
  let plain = text.toLowerCase().replace(/[−–—]/g, "-");
  plain = plain.replace(/\b(ra|dec)\b\s*[=:]?/g, " ").trim();
  if (/^\d{6}[\d.]*[+-]\d{6}/.test(plain)) return null; // A designation, without its J.
  if (!/^[+\d][\d\s.,;:+\-hdms°º'"′″’”]*$/.test(plain)) return null;
  if (/^\d+,\d+[\s;]+[+-]?\d+,\d+$/.test(plain)) plain = plain.replaceAll(",", ".");
  if (/^\d+[+-]\d*$|[+-]$/.test(plain)) return null; // Part of a name, such as 0026+12.
  const parts = plain.replace(/([+-])\s+/g, "$1").match(/[+-]?(\d+\.?\d*|\.\d+)/g) ?? [];
  const signed = parts.findIndex((part, i) => i > 0 && /^[+-]/.test(part));
  const split = signed > 0 ? signed : parts.length / 2;
  const [first, second] = [parts.slice(0, split), parts.slice(split)];
  if (!Number.isInteger(split) || !first.length || first.length > 3 || second.length > 3)
    return null;
  if (second.slice(1).some((part) => /^[+-]/.test(part))) return null;
  if (first.length > 1 && second.length === 1 && /^\d+[\s,;]/.test(plain) && first.length < 3) return null; // A row's number first.
  const hours = /^[\d.]+h/.test(plain) || (first.length > 1 && !/^[\d.]+[d°º]/.test(plain));
  const [ra, dec] = [sexagesimal(first) * (hours ? 15 : 1), sexagesimal(second)];
  return ra >= 0 && ra <= 360 && Math.abs(dec) <= 90 ? { ra, dec } : null;
}

// The position in a name such as "SDSS J015300.50-134419.0" or "2MASX J01530052-1344192".
export function designatedPosition(text) {
  const field = String.raw`(\d\d)(\d\d)(\d\d)\.?(\d*)`;
  const found = text.trim().match(new RegExp(`(?:^|j ?)${field}([+−-])${field}$`, "i"));
  if (!found) return null;
  const [, h, m, s, fraction, sign, d, arcmin, arcsec, tenths] = found;
  return parsePosition(`${h} ${m} ${s}.${fraction} ${sign}${d} ${arcmin} ${arcsec}.${tenths}`);
}
