import { readFileSync } from "node:fs";
import { encodingOf, stripBom } from "../common/text.js";
import { statOf } from "./files.js";

/** JSON in the encoding of the file that it is to replace. */
export function encodedLike(path: string, json: string): string | Uint8Array {
  const bytes = statOf(path)?.isFile() ? readFileSync(path) : undefined;
  const encoding = bytes ? encodingOf(bytes) : "utf-8";
  if (encoding === "utf-8") return json;
  // Text that is new, and not edited, lacks the mark that the file had.
  const isMarked = bytes?.[0] === 0xff || bytes?.[0] === 0xfe;
  const units = Buffer.from(isMarked ? `\uFEFF${stripBom(json)}` : json, "utf16le");
  return encoding === "utf-16le" ? units : units.swap16();
}
