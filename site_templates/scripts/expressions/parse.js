// From the text of an expression to its tree. It may come from an address, and is never run as code.

const LONGEST = 600; // letters, which also bounds how deep the tree can be
const JANSKYS = new Map([["Jy", 1], ["mJy", 1e-3], ["uJy", 1e-6], ["µJy", 1e-6]]);
const SPELLINGS = new Map(
  Object.entries({
    "=": "==", "≤": "<=", "≥": ">=", "≠": "!=", "−": "-", "×": "*", "**": "^",
    "&": "and", "&&": "and", "|": "or", "||": "or", "!": "not", "~": "not",
  }),
);
const TOKEN = new RegExp(
  [
    /(?<text>"[^"]*"|'[^']*'|[“‘][^”’]*[”’]|[1-3][ABC]\b)/,
    /(?<number>(?:\d+\.?\d*|\.\d+)(?:[eE][+−-]?\d+)?)/,
    /(?<name>[A-Za-z_µ]\w*)/,
    /(?<sign>[<>=!]=|\*\*|&&|\|\||[-−+*×/^()<>=≤≥≠,&|!~])/,
    /\S/,
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "g",
);
const COMPARISONS = ["<", "<=", ">", ">=", "==", "!="];

// What is wrong with the letters of an expression from `from` up to `to`.
export class Mistake extends Error {
  constructor(message, { from, to }) {
    super(message);
    this.from = from;
    this.to = to;
  }
}

function tokenise(source) {
  return Array.from(source.matchAll(TOKEN), ({ 0: spelled, index: from, groups }) => {
    const place = { from, to: from + spelled.length };
    if (groups.text) return { type: "text", value: /^\d/.test(spelled) ? spelled : spelled.slice(1, -1), ...place };
    if (groups.number) return { type: "number", value: Number(spelled.replace("−", "-")), ...place };
    if (/^(and|or|not|in)$/i.test(spelled)) return { type: spelled.toLowerCase(), ...place };
    if (groups.name) return { type: "name", value: spelled, ...place };
    if (groups.sign) return { type: SPELLINGS.get(spelled) ?? spelled, ...place };
    throw new Mistake(/["']/.test(spelled) ? "This quote is never closed." : `“${spelled}” has no meaning here.`, place);
  });
}

// A node is { type, from, to } with a `value` (number, text, name, call) and `parts` (all others, call).
export function parse(source) {
  if (source.length > LONGEST) throw new Mistake(`It is over ${LONGEST} letters long.`, { from: LONGEST, to: source.length });
  /** @type {{ type: string, from: number, to: number, value?: any }[]} */
  const tokens = [...tokenise(source), { type: "end", from: source.length, to: source.length }];
  const take = (...types) => (types.includes(tokens[0].type) ? tokens.shift() : null);
  const joined = (type, ...parts) => ({ type, parts, from: parts[0].from, to: parts.at(-1).to });
  const prefixed = (sign, type, part) => ({ ...joined(type, part), from: sign.from });

  const leftToRight = (operand, ...types) => () => {
    let left = operand();
    for (let sign = take(...types); sign; sign = take(...types)) left = joined(sign.type, left, operand());
    return left;
  };

  function bracketed(open) {
    const parts = [either()];
    while (take(",")) parts.push(either());
    const close = take(")");
    if (close) return { parts, to: close.to };
    throw tokens[0].type === "end" ? new Mistake("This bracket is never closed.", open) : unexpected();
  }

  function atom() {
    const token = take("number", "text", "name", "(");
    if (!token) throw new Mistake("A column or a number is missing here.", tokens[0]);
    if (token.type === "(") {
      const { parts, to } = bracketed(token);
      if (parts.length > 1) throw new Mistake("A list can only follow “in”. Decimals take a point.", { ...token, to });
      return { type: "group", parts, from: token.from, to };
    }
    if (token.type === "number" && tokens[0].type === "name" && JANSKYS.has(tokens[0].value)) {
      const unit = tokens.shift();
      return { ...token, value: token.value * JANSKYS.get(unit.value), unit: "Jy", to: unit.to };
    }
    const open = token.type === "name" && take("(");
    return open ? { ...token, type: "call", ...bracketed(open) } : token;
  }

  function signed() {
    const sign = take("-", "+");
    if (sign) return sign.type === "-" ? prefixed(sign, "minus", signed()) : signed();
    const base = atom();
    return take("^") ? joined("^", base, signed()) : base;
  }
  const sum = leftToRight(leftToRight(signed, "*", "/"), "+", "-");

  // "a < b < c" is both comparisons, and "a in (b, c)" either equality.
  function comparison() {
    let left = sum();
    if (take("in")) {
      const open = take("(");
      if (!open) throw new Mistake("A list in brackets is missing here.", tokens[0]);
      return bracketed(open).parts.map((part) => joined("==", left, part)).reduce((a, b) => joined("or", a, b));
    }
    const links = [];
    for (let sign = take(...COMPARISONS); sign; sign = take(...COMPARISONS)) {
      const right = sum();
      links.push(joined(sign.type, left, right));
      left = right;
    }
    return links.length ? links.reduce((a, b) => joined("and", a, b)) : left;
  }

  function negation() {
    const sign = take("not");
    return sign ? prefixed(sign, "not", negation()) : comparison();
  }
  const either = leftToRight(leftToRight(negation, "and"), "or");

  function unexpected() {
    const hints = { ")": "This bracket was never opened.", ",": "Decimals take a point, and conditions are joined by “and”." };
    return new Mistake(hints[tokens[0].type] ?? "An operator, or “and”, is missing before this.", tokens[0]);
  }

  const tree = either();
  if (tokens[0].type !== "end") throw unexpected();
  return tree;
}
