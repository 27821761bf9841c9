// Which licences may be bundled into a package that is published under MIT.

/** These licences require at most a notice. */
const PERMISSIVE = new Set(
  [
    "0BSD",
    "Apache-2.0",
    "BlueOak-1.0.0",
    "BSD-2-Clause",
    "BSD-3-Clause",
    "CC0-1.0",
    "ISC",
    "MIT",
    "MIT-0",
    "Unlicense",
    "Zlib",
  ].map((id) => id.toLowerCase()),
);

/**
 * Returns the licences under which we may use a package with this SPDX expression: both sides of an AND, and the first
 * permissive side of an OR. Returns undefined if there is no permissive choice, or if the expression is not
 * understood, such as one with a WITH clause.
 *
 * @example permissiveChoice("(GPL-3.0 OR MIT) AND ISC") // ["MIT", "ISC"]
 */
export function permissiveChoice(expression) {
  if (typeof expression !== "string") return undefined;
  const tokens = expression.match(/[()]|[^\s()]+/g) ?? [];
  let isMalformed = false;
  const accept = (token) => tokens[0]?.toUpperCase() === token && Boolean(tokens.shift());

  function parseOr() {
    const sides = [parseAnd()];
    while (accept("OR")) sides.push(parseAnd());
    return sides.find(Boolean);
  }
  function parseAnd() {
    const sides = [parseOperand()];
    while (accept("AND")) sides.push(parseOperand());
    return sides.every(Boolean) ? sides.flat() : undefined;
  }
  function parseOperand() {
    if (accept("(")) {
      const inner = parseOr();
      if (!accept(")")) isMalformed = true;
      return inner;
    }
    const id = tokens.shift() ?? "";
    if (!/^[\w.+-]+$/.test(id) || /^(AND|OR|WITH)$/i.test(id)) isMalformed = true;
    return PERMISSIVE.has(id.toLowerCase()) ? [id] : undefined;
  }

  const choice = parseOr();
  return isMalformed || tokens.length > 0 ? undefined : choice;
}
