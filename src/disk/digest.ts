import { hash } from "node:crypto";
import { encodingOf, withoutMark, withUnixLines } from "../common/text.js";

export const digestOf = (content: string | Uint8Array): string =>
  hash("sha1", content, "base64url");

/** The same for files that differ only in encoding, in line ends or, for JSON, in layout. */
export function digestOfText(path: string, content: string | Uint8Array): string {
  const text = withoutMark(
    typeof content === "string" ? content : new TextDecoder(encodingOf(content)).decode(content),
  );
  return digestOf(
    /\.json$/i.test(path)
      ? text.replace(/("[^"\\\n]*(?:\\.[^"\\\n]*)*"?)|\s+/g, "$1")
      : withUnixLines(text),
  );
}
