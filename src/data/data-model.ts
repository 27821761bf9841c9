import { isObject } from "../common/json.js";
import { hasFormat } from "../lexicon/formats.js";
import type { IssueCollector } from "./validation-issues.js";

export const MAX_DATA_DEPTH = 128;

export const WHOLE_NUMBERS_ONLY = "Data has only whole numbers, within ±(2^53 − 1).";

/** What a value of JSON stands for, in the data model. */
export function kindOfValue(value: unknown): string {
  if (value === null) return "null";
  if (Array.isArray(value)) return "array";
  if (!isObject(value)) return typeof value === "number" ? "integer" : typeof value;
  if (value.$link !== undefined) return "cid-link";
  if (value.$bytes !== undefined) return "bytes";
  return value.$type === "blob" ? "blob" : "object";
}

export function decodedLength(base64: string): number {
  const padding = base64.endsWith("==") ? 2 : base64.endsWith("=") ? 1 : 0;
  return Math.floor(((base64.length - padding) * 3) / 4);
}

export function isBase64(text: unknown): boolean {
  const padding =
    typeof text === "string" ? /^[A-Za-z0-9+/]*(={0,2})$/.exec(text)?.[1]?.length : undefined;
  if (typeof text !== "string" || padding === undefined) return false;
  const rest = (text.length - padding) % 4;
  return rest !== 1 && padding <= (4 - rest) % 4;
}

/** A CID of version 0 is a SHA-256 digest in base 58, whose digits sort as text does. */
const LEAST_OLD_CID = "QmNLei78zWmzUdbeRB3CiUfAizWUrbeeZh5K1rhAQKCh51";
const MOST_OLD_CID = "QmfZy5bvk7a3DQAjCbGNtmrPXWkyVvPrdnZMyBZ5q5ieKG";

export function isCidLink(value: unknown): boolean {
  if (!isObject(value) || typeof value.$link !== "string" || Object.keys(value).length > 1)
    return false;
  const { $link: cid } = value;
  if (cid.startsWith("b")) return hasFormat(cid, "cid");
  const isOld = cid.length === LEAST_OLD_CID.length && cid >= LEAST_OLD_CID && cid <= MOST_OLD_CID;
  return (isOld || cid.startsWith("z")) && /^[1-9A-HJ-NP-Za-km-z]{45,}$/.test(cid);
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

/** What holds of all data, in fields that no lexicon knows too. */
export function checkDataModel(value: unknown, faults: IssueCollector): void {
  if (typeof value === "number" && !faults.isLenient && !Number.isSafeInteger(value)) {
    faults.add("data-model", WHOLE_NUMBERS_ONLY, value);
  }
  if (typeof value !== "object" || value === null) return;
  if (faults.path.length >= MAX_DATA_DEPTH) {
    const message = `It nests more than the limit of ${MAX_DATA_DEPTH} deep.`;
    faults.tooDeep ??= {
      path: faults.path.slice(0, 1),
      rule: "too-deep",
      message,
      value: undefined,
    };
    return;
  }
  if (isObject(value) && !faults.isLenient) checkMarkers(value, faults);
  const isList = Array.isArray(value);
  for (const key in value) {
    const child = (value as Record<string, unknown>)[key];
    if (key === "__proto__")
      faults.add("data-model", "The official SDKs refuse this key.", key, key);
    if (typeof child === "string") continue;
    faults.path.push(isList ? Number(key) : key);
    checkDataModel(child, faults);
    faults.path.pop();
  }
}

function checkMarkers(value: Record<string, unknown>, faults: IssueCollector): void {
  const { $type } = value;
  let message: string | false = false;
  const kind = kindOfValue(value);
  if (kind === "cid-link")
    message = !isCidLink(value) && 'A link is { "$link": <CID> }, with no other key.';
  if (kind === "bytes")
    message =
      !(isBase64(value.$bytes) && Object.keys(value).length === 1) &&
      'Bytes are { "$bytes": <base64> }, with no other key.';
  if (kind === "blob")
    message =
      !isBlob(value) && 'A blob has a link "ref", a "mimeType" and a "size", and no other key.';
  if (message) faults.add("data-model", message, value);
  if (kind === "object" && $type !== undefined && (typeof $type !== "string" || $type === "")) {
    faults.add("data-model", "$type must be a string, and not an empty one.", $type, "$type");
  }
}
