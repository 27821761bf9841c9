import { hash } from "node:crypto";
import { detectEncoding, stripBom, toUnixNewlines } from "../common/text.js";

export const digestOf = (content: string | Uint8Array): string =>
  hash("sha1", content, "base64url");

/** Hashes the exact bytes, apart from line endings, which git may convert. */
export function digestIgnoringLineEndings(content: string | Uint8Array): string {
  if (typeof content === "string") return digestOf(toUnixNewlines(content));
  return digestOf(Buffer.from(toUnixNewlines(Buffer.from(content).toString("latin1")), "latin1"));
}

/** Hashes text, ignoring its encoding, its line endings and, for JSON, its whitespace. */
export function digestIgnoringFormatting(path: string, content: string | Uint8Array): string {
  const text = stripBom(
    typeof content === "string"
      ? content
      : new TextDecoder(detectEncoding(content)).decode(content),
  );
  return digestOf(
    /\.json$/i.test(path)
      ? text.replace(/("[^"\\\n]*(?:\\.[^"\\\n]*)*"?)|\s+/g, "$1")
      : toUnixNewlines(text),
  );
}
