/** With `_` between the thousands, as Rust and Elixir write them, and within 64 bits. */
export function numberLiteral(value: number): string {
  const safe = Math.min(Math.max(value, -(2 ** 62)), 2 ** 62);
  const digits = BigInt(safe).toString();
  return Math.abs(safe) < 100_000 ? digits : digits.replace(/\B(?=(\d{3})+$)/g, "_");
}

/** In printable ASCII, as both Rust and Elixir read it. Half a surrogate pair cannot be written in either. */
export function stringLiteral(text: string): string {
  const escape = (char: string): string =>
    /\p{Cs}/u.test(char) ? "\\u{fffd}" : `\\u{${char.codePointAt(0)?.toString(16)}}`;
  return `"${text.replace(/["\\]/g, "\\$&").replace(/[^ -~]/gu, escape)}"`;
}

/** The pattern of a string literal. */
export const STRING_LITERAL_PATTERN = String.raw`"(?:[^"\\]|\\.)*"`;

export function parseStringLiteral(literal: string): string {
  return literal
    .slice(1, -1)
    .replace(/\\(?:u\{(10[\da-f]{4}|[\da-f]{1,5})\}|(.))/g, (_, code?: string, char?: string) =>
      code === undefined ? (char ?? "") : String.fromCodePoint(parseInt(code, 16)),
    );
}
