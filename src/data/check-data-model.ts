import { isObject } from "../common/json.js";
import { hasFormat } from "../lexicon/string-formats.js";
import type { IssueCollector } from "./validation-issues.js";

export const MAX_DATA_DEPTH = 128;

export const WHOLE_NUMBERS_ONLY = "Data has only whole numbers, within ±(2^53 − 1).";

/** Returns the data model kind that a JSON value represents. */
export function getValueKind(value: unknown): string {
  if (value === null) return "null";
  if (Array.isArray(value)) return "array";
  if (!isObject(value)) return typeof value === "number" ? "integer" : typeof value;
  if (value.$link !== undefined) return "cid-link";
  if (value.$bytes !== undefined) return "bytes";
  return value.$type === "blob" ? "blob" : "object";
}

export function getBase64ByteLength(base64: string): number {
  let padding = 0;
  if (base64.endsWith("==")) padding = 2;
  else if (base64.endsWith("=")) padding = 1;
  return Math.floor(((base64.length - padding) * 3) / 4);
}

export function isBase64(text: unknown): boolean {
  if (typeof text !== "string") return false;
  const padding = /^[A-Za-z0-9+/]*(={0,2})$/.exec(text)?.[1]?.length;
  if (padding === undefined) return false;
  const rest = (text.length - padding) % 4;
  return rest !== 1 && padding <= (4 - rest) % 4;
}

/** A CID of version 0 is a SHA-256 digest in base 58, whose digits sort as text does. */
const MIN_CID_V0 = "QmNLei78zWmzUdbeRB3CiUfAizWUrbeeZh5K1rhAQKCh51";
const MAX_CID_V0 = "QmfZy5bvk7a3DQAjCbGNtmrPXWkyVvPrdnZMyBZ5q5ieKG";

export function isCidLink(value: unknown): boolean {
  if (!isObject(value) || typeof value.$link !== "string" || Object.keys(value).length > 1)
    return false;
  const { $link: cid } = value;
  if (cid.startsWith("b")) return hasFormat(cid, "cid");
  const isV0 = cid.length === MIN_CID_V0.length && cid >= MIN_CID_V0 && cid <= MAX_CID_V0;
  return (isV0 || cid.startsWith("z")) && /^[1-9A-HJ-NP-Za-km-z]{45,}$/.test(cid);
}

export function isBlob(blob: Record<string, unknown>): boolean {
  const { ref, mimeType, size } = blob;
  return (
    isCidLink(ref) &&
    typeof mimeType === "string" &&
    mimeType.includes("/") &&
    Number.isSafeInteger(size) &&
    Number(size) >= 0 &&
    Object.keys(blob).length === 4
  );
}

/** Checks the rules that apply to all data, even in fields that no lexicon describes. */
export function checkDataModel(value: unknown, issues: IssueCollector): void {
  if (typeof value === "number" && !issues.isLenient && !Number.isSafeInteger(value)) {
    issues.add("data-model", WHOLE_NUMBERS_ONLY, value);
  }
  if (typeof value !== "object" || value === null) return;
  if (issues.path.length >= MAX_DATA_DEPTH) {
    const message = `It nests more than the limit of ${MAX_DATA_DEPTH} deep.`;
    issues.tooDeep ??= {
      path: issues.path.slice(0, 1),
      rule: "too-deep",
      message,
      value: undefined,
    };
    return;
  }
  if (isObject(value) && !issues.isLenient) checkReservedKeys(value, issues);
  const isList = Array.isArray(value);
  for (const key in value) {
    const child = (value as Record<string, unknown>)[key];
    if (key === "__proto__")
      issues.add("data-model", "The official SDKs refuse this key.", key, key);
    if (typeof child === "string") continue;
    issues.path.push(isList ? Number(key) : key);
    checkDataModel(child, issues);
    issues.path.pop();
  }
}

/** Checks the keys that have a meaning in the data model: `$link`, `$bytes` and `$type`. */
function checkReservedKeys(value: Record<string, unknown>, issues: IssueCollector): void {
  const { $type } = value;
  const kind = getValueKind(value);
  if (kind === "cid-link" && !isCidLink(value)) {
    issues.add("data-model", 'A link is { "$link": <CID> }, with no other key.', value);
  } else if (kind === "bytes" && !(isBase64(value.$bytes) && Object.keys(value).length === 1)) {
    issues.add("data-model", 'Bytes are { "$bytes": <base64> }, with no other key.', value);
  } else if (kind === "blob" && !isBlob(value)) {
    const message = 'A blob has a link "ref", a "mimeType" and a "size", and no other key.';
    issues.add("data-model", message, value);
  } else if (
    kind === "object" &&
    $type !== undefined &&
    (typeof $type !== "string" || $type === "")
  ) {
    issues.add("data-model", "$type must be a string, and not an empty one.", $type, "$type");
  }
}
