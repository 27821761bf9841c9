import { readFileSync } from "node:fs";
import { detectEncoding, stripBom } from "../common/text.js";
import { tryStat } from "./tracked-fs.js";

/** Encodes JSON in the same encoding as the file that it will replace. */
export function encodeLikeExistingFile(path: string, json: string): string | Uint8Array {
  const bytes = tryStat(path)?.isFile() ? readFileSync(path) : undefined;
  const encoding = bytes ? detectEncoding(bytes) : "utf-8";
  if (encoding === "utf-8") return json;
  // Newly generated text lacks the byte-order mark that the file had.
  const hasBom = bytes?.[0] === 0xff || bytes?.[0] === 0xfe;
  const utf16 = Buffer.from(hasBom ? `\uFEFF${stripBom(json)}` : json, "utf16le");
  return encoding === "utf-16le" ? utf16 : utf16.swap16();
}
