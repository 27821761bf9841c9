/** What `@atproto/lex` accepts in non-strict mode, which readers of old data use. */

import isoDates from "iso-datestring-validator";
import { isObject } from "../common/json.js";
import { hasFormat, matchesPattern } from "../lexicon/string-formats.js";
import { getValueKind, isBase64, isBlob, isCidLink } from "./check-data-model.js";

export function hasFormatLeniently(text: string, format: string): boolean {
  if (hasFormat(text, format)) return true;
  switch (format) {
    case "datetime":
      return isIsoDate(text);
    case "at-uri":
      return isLooseAtUri(text);
    case "language":
      return isWellFormedLanguage(text);
    case "cid":
      return isCidLink({ $link: text });
    case "uri":
      return text.length > 8192 && hasFormat(text.slice(0, 8192), "uri") && !/\s/.test(text);
    default:
      return false;
  }
}

function isIsoDate(text: string): boolean {
  try {
    return isoDates.isValidISODateString(text);
  } catch {
    // The library builds a RegExp from whatever separates the numbers, which can throw.
    return false;
  }
}

/** Also accepts any record key, a trailing slash, a query, and any escapes in the fragment. */
function isLooseAtUri(text: string): boolean {
  if (text.length > 8192 || /[^\w.~:@!$&'()*+,;=%/\\[\]#?-]/.test(text)) return false;
  const [, authority = "", collection, fragment] =
    /^at:\/\/([^/?#]+)(?:\/([^/?#]+)(?:\/[^/?#]+)?)?\/?(?:\?[^#]*)?(#.*)?$/.exec(text) ?? [];
  return (
    hasFormat(authority, "at-identifier") &&
    (collection === undefined || hasFormat(collection, "nsid")) &&
    (fragment === undefined || /^#\/[^#?\\]*$/.test(fragment))
  );
}

/** Also accepts a first subtag in capitals or of up to eight letters, and repeated subtags. */
function isWellFormedLanguage(text: string): boolean {
  const [first = ""] = text.split("-", 1);
  const isLong = /^[a-z]{4,8}$/i.test(first);
  // Only a short first subtag may be followed by three-letter ones.
  if (!/^[a-z]{2,8}$/i.test(first) || (isLong && /^[a-z]+-[a-z]{3}(-|$)/i.test(text))) return false;
  return matchesPattern(`en${text.slice(first.length)}`, "language");
}

/** A malformed link counts as a plain object. So does a blob, unless the schema expects one. */
export function getLenientValueKind(value: unknown, expected: string): string {
  const kind = getValueKind(value);
  if (!isObject(value))
    return typeof value === "number" && !Number.isSafeInteger(value) ? "fraction" : kind;
  if (kind === "cid-link") return isCidLink(value) ? kind : "object";
  if (kind === "bytes") {
    const text =
      typeof value.$bytes === "string"
        ? value.$bytes.replaceAll("-", "+").replaceAll("_", "/")
        : undefined;
    return isBase64(text) && Object.keys(value).length === 1 ? kind : "object";
  }
  return expected === "blob" && isLegacyOrCurrentBlob(value) ? "blob" : "object";
}

function isLegacyOrCurrentBlob(blob: Record<string, unknown>): boolean {
  const { $type, cid, mimeType, size } = blob;
  // A blob that was converted from the old form has no known size.
  if ($type !== undefined)
    return $type === "blob" && isBlob(size === -1 ? { ...blob, size: 0 } : blob);
  return (
    typeof mimeType === "string" &&
    mimeType !== "" &&
    isCidLink({ $link: cid }) &&
    Object.keys(blob).length === 2
  );
}
