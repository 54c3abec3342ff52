"use strict";
// The filter: words joined by `and` (or by nothing), `or` and `not`. A word is a part of a name, a
// type, or a chain of comparisons. Numbers are exact fractions [top, bottom], and null is unknown.
const NUMBERS = [
  ...["n", "k", "distance", "width", "vertices", "edges", "operations"],
  ...["best_width", "best_edges", "automorphisms", "check_weight"],
];
const OTHER_NAMES = { d: "distance", distance_lower: "lower", distance_upper: "upper", weight: "check_weight", max_check_weight: "check_weight" };
const SPELLINGS = [["≤", "<="], ["≥", ">="], ["≠", "!="], ["<>", "!="], ["==", "="], ["**", "^"], ["²", "^2"]];
// For each comparison, the signs of left - right for which it holds.
const SIGNS = { "<=": [-1, 0], ">=": [0, 1], "!=": [-1, 1], "=": [0], "<": [-1], ">": [1] };
const ARITHMETIC = {
  "+": ([a, b], [c, d]) => [a * d + c * b, b * d],
  "-": ([a, b], [c, d]) => [a * d - c * b, b * d],
  "*": ([a, b], [c, d]) => [a * c, b * d],
  "/": ([a, b], [c, d]) => (c ? [a * d * c, b * c * c] : null),
  "^": ([a, b], [c, d]) => (d === 1n && c >= 0 && c < 10000 ? [a ** c, b ** c] : null),
};

const hasType = (code, type) => code.type.toLowerCase().split(" ").includes(type.toLowerCase());
const decide = (decisive, values) => (values.includes(decisive) ? decisive : values.includes(null) ? null : !decisive);

function parseNumber(text) {
  // The operation that is done last stands furthest right, but for a power furthest left.
  const split = /^(.+)([-+])(.+)$/.exec(text) ?? /^(.+)([*/])(.+)$/.exec(text) ?? /^([^^]+)(\^)([^^]+)$/.exec(text);
  if (split) {
    const sides = [parseNumber(split[1]), parseNumber(split[3])];
    return (code) => {
      const [left, right] = sides.map((side) => side(code));
      return left && right && ARITHMETIC[split[2]](left, right);
    };
  }
  const digits = /^(\d+|\d{1,3}(?:,\d{3})+)(?:\.(\d+))?$/.exec(text);
  if (digits) {
    const decimals = digits[2] ?? "";
    const value = [BigInt(digits[1].replaceAll(",", "") + decimals), 10n ** BigInt(decimals.length)];
    return () => value;
  }
  const key = Object.hasOwn(OTHER_NAMES, text) ? OTHER_NAMES[text] : NUMBERS.find((one) => one === text);
  if (!key) throw new Error(`${text ? `“${text}” is` : "a comparison has a side that is"} neither a number nor one of ${NUMBERS.join(", ")}`);
  return (code) => (code[key] === null ? null : [code[key], 1n]);
}

/** A comparison is decided if it comes out the same for each distance that the code may have. */
function parseComparison(left, sign, right) {
  const difference = [parseNumber(left), parseNumber(right)];
  const at = (code) => {
    const sides = difference.map((side) => side(code));
    if (sides.includes(null)) return null;
    return SIGNS[sign].includes(Math.sign(Number(ARITHMETIC["-"](...sides)[0])));
  };
  return (code) => {
    if (code.distance !== null || code.lower === null) return at(code);
    const values = new Set();
    for (let d = code.lower; d <= code.upper; d++) values.add(at({ ...code, distance: d }));
    return values.size === 1 ? [...values][0] : null;
  };
}

function parseWord(word, codes, remarks) {
  if (["css", "non-css", "subsystem"].includes(word)) return (code) => hasType(code, word);
  const named = (code) => code.class === word || code.names.includes(word);
  const parts = word.split(/(<=|>=|!=|[<>=])/);
  if (parts.length === 1 && !codes.some(named)) remarks.push(`No name has “${word}” in it`);
  if (parts.length === 1) return named;
  try {
    const tests = [];
    for (let i = 1; i < parts.length; i += 2) tests.push(parseComparison(...parts.slice(i - 1, i + 2)));
    return (code) => decide(false, tests.map((test) => test(code)));
  } catch (error) {
    if (codes.some(named)) return named;
    throw error;
  }
}

/** Return a test that gives true, false or null, or throw an Error that says what is unclear. */
function parseFilter(text, codes, remarks) {
  const whole = text.toLowerCase().trim();
  if (/\s/.test(whole) && codes.some((code) => code.names.includes(whole))) return (code) => code.names.includes(whole);
  const words = SPELLINGS.reduce((typed, pair) => typed.replaceAll(...pair), whole)
    .replaceAll(/best[. ](?=width|edges)/g, "best_")
    .replaceAll(/\s*([<>=!*/^+]+|\s-\s)\s*/g, (_, sign) => sign.trim())
    .split(/,?\s+/);
  const choices = [[]];
  let negated = false;
  for (const word of words.filter((one) => one && one !== "and")) {
    if (word === "or") choices.push([]);
    else if (word === "not") negated = !negated;
    else {
      const test = parseWord(word, codes, remarks);
      choices.at(-1).push(negated ? (code) => (test(code) === null ? null : !test(code)) : test);
      negated = false;
    }
  }
  if (negated || (choices.length > 1 && choices.some((tests) => !tests.length))) throw new Error("it is incomplete");
  return (code) => decide(true, choices.map((tests) => decide(false, tests.map((test) => test(code)))));
}
