/** A Rust or Elixir integer, clamped to fit in 64 bits. Large ones have `_` between thousands. */
export function numberLiteral(value: number): string {
  const clamped = Math.min(Math.max(value, -(2 ** 62)), 2 ** 62);
  const digits = BigInt(clamped).toString();
  return Math.abs(clamped) < 100_000 ? digits : digits.replace(/\B(?=(\d{3})+$)/g, "_");
}

/** A Rust or Elixir string in printable ASCII. Lone surrogates, which both forbid, are replaced. */
export function stringLiteral(text: string): string {
  const escape = (char: string): string =>
    /\p{Cs}/u.test(char) ? "\\u{fffd}" : `\\u{${char.codePointAt(0)?.toString(16)}}`;
  return `"${text.replace(/["\\]/g, "\\$&").replace(/[^ -~]/gu, escape)}"`;
}

/** The source of a regular expression that matches a string literal. */
export const STRING_LITERAL_PATTERN = String.raw`"(?:[^"\\]|\\.)*"`;

export function parseStringLiteral(literal: string): string {
  return literal
    .slice(1, -1)
    .replace(/\\(?:u\{(10[\da-f]{4}|[\da-f]{1,5})\}|(.))/g, (_, code?: string, char?: string) =>
      code === undefined ? (char ?? "") : String.fromCodePoint(parseInt(code, 16)),
    );
}
