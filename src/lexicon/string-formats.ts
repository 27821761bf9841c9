import type { StringFormat } from "./types.js";

/**
 * The string formats. The patterns have no anchors, classes or look-around, so that JSON Schema,
 * Rust, Elixir and PostgreSQL can all take them as they are.
 */
export interface StringFormatSpec {
  pattern: string;
  /** Lengths are in characters, which are ASCII in every format but `uri`. */
  lengths: readonly [min: number, max: number];
  /** Checks what the pattern cannot express. */
  check?: (value: string) => boolean;
}

const LABEL_END = "(?:[a-zA-Z0-9-]{0,61}[a-zA-Z0-9])?";
const DID = "did:[a-z]+:[a-zA-Z0-9._:%-]*[a-zA-Z0-9._-]";
const HANDLE = `(?:[a-zA-Z0-9]${LABEL_END}[.])+[a-zA-Z]${LABEL_END}`;
const NSID = `[a-zA-Z]${LABEL_END}(?:[.][a-zA-Z0-9]${LABEL_END})+[.][a-zA-Z][a-zA-Z0-9]{0,62}`;
/** Excludes "." and "..". */
const RECORD_KEY = "(?:[.]{0,2}[a-zA-Z0-9_~:-]|[.]{3})[a-zA-Z0-9_~.:-]*";
const FRAGMENT = "#/(?:[a-zA-Z0-9._~:@!$&'()*+,;=/-]|\\[|\\]|%[0-9a-fA-F]{2})*";
const HOURS_MINUTES = "(?:[01][0-9]|2[0-3]):[0-5][0-9]";
/** Excludes -00:00. */
const OFFSET = `Z|[+]${HOURS_MINUTES}|-(?:00:(?:0[1-9]|[1-5][0-9])|(?:0[1-9]|1[0-9]|2[0-3]):[0-5][0-9])`;
const DATETIME = `[0-9]{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12][0-9]|3[01])T${HOURS_MINUTES}:[0-5][0-9](?:[.][0-9]+)?(?:${OFFSET})`;

const PRIVATE_USE = "[xX](?:-[a-zA-Z0-9]{1,8})+";
const LANGUAGE_TAG = [
  "[a-z]{2,3}(?:-[a-zA-Z]{3}){0,3}",
  "(?:-[a-zA-Z]{4})?",
  "(?:-(?:[a-zA-Z]{2}|[0-9]{3}))?",
  "(?:-(?:[a-zA-Z0-9]{5,8}|[0-9][a-zA-Z0-9]{3}))*",
  "(?:-[0-9A-WYZa-wyz](?:-[a-zA-Z0-9]{2,8})+)*",
  `(?:-${PRIVATE_USE})?`,
].join("");
const IRREGULAR_TAG =
  "en-GB-oed|sgn-(?:BE-FR|BE-NL|CH-DE)|i-(?:ami|bnn|default|enochian|hak|klingon|lux|mingo|navajo|pwn|tao|tay|tsu)";

/** JavaScript's white space, spelled out because `\s` differs in other languages. */
const SPACE = "\t-\r \u00a0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000\ufeff";
/** Base 32, as atproto writes them, and the other bases that the interop files allow. */
const CID = "b[a-z2-7]+|z[1-9A-HJ-NP-Za-km-z]+|f[0-9a-f]+|7[0-7]+|m[a-zA-Z0-9+/]+";

export const FORMATS: Record<StringFormat, StringFormatSpec> = {
  "at-identifier": {
    pattern: `${DID}|${HANDLE}`,
    lengths: [3, 2048],
    check: (value) => value.startsWith("did:") || value.length <= 253,
  },
  "at-uri": {
    pattern: `at://(?:${DID}|${HANDLE})(?:/${NSID}(?:/${RECORD_KEY})?)?(?:${FRAGMENT})?`,
    lengths: [8, 8192],
    check: hasValidAtUriParts,
  },
  cid: {
    pattern: CID,
    lengths: [8, 256],
    check: (value) => !value.startsWith("b") || isWellFormedCid(value),
  },
  datetime: { pattern: DATETIME, lengths: [20, 64], check: isYearInRange },
  did: { pattern: DID, lengths: [7, 2048] },
  handle: { pattern: HANDLE, lengths: [3, 253] },
  language: {
    pattern: `${LANGUAGE_TAG}|${PRIVATE_USE}|${IRREGULAR_TAG}`,
    lengths: [2, Infinity],
    check: hasUniqueSubtags,
  },
  nsid: { pattern: NSID, lengths: [5, 317] },
  "record-key": { pattern: RECORD_KEY, lengths: [1, 512] },
  tid: { pattern: "[2-7a-j][2-7a-z]{12}", lengths: [13, 13] },
  uri: {
    pattern: `(?:[a-zA-Z0-9_]+|[a-zA-Z][a-zA-Z0-9+.-]*):(?://)?[^/${SPACE}][^${SPACE}]*`,
    lengths: [3, 8192],
  },
};

export const STRING_FORMATS = Object.keys(FORMATS) as StringFormat[];

export function isStringFormat(name: string): name is StringFormat {
  return Object.hasOwn(FORMATS, name);
}

/** A language tag has no maximum length, but matching one of many megabytes overflows the stack. */
const MAX_MATCHED_LENGTH = 1_000_000;

const compiledPatterns = new Map<string, RegExp>();

/** An unknown format accepts any value. */
export function hasFormat(value: string, name: string): boolean {
  if (!isStringFormat(name)) return true;
  const { lengths, check } = FORMATS[name];
  return (
    value.length >= lengths[0] &&
    value.length <= lengths[1] &&
    matchesPattern(value, name) &&
    (check?.(value) ?? true)
  );
}

export function matchesPattern(value: string, name: StringFormat): boolean {
  let expression = compiledPatterns.get(name);
  if (!expression) {
    expression = new RegExp(`^(?:${FORMATS[name].pattern})$`);
    compiledPatterns.set(name, expression);
  }
  return value.length <= MAX_MATCHED_LENGTH && expression.test(value);
}

function hasValidAtUriParts(uri: string): boolean {
  if (uri.length <= 253 && !uri.includes("%")) return true;
  const [path = "", fragment = ""] = uri.slice("at://".length).split("#");
  const [authority = "", collection = "", key = ""] = path.split("/");
  try {
    decodeURIComponent(fragment);
  } catch {
    return false;
  }
  return hasFormat(authority, "at-identifier") && collection.length <= 317 && key.length <= 512;
}

/** An offset must not carry the time out of the years 0 to 9999. */
function isYearInRange(value: string): boolean {
  if (!value.startsWith("0000") && !value.startsWith("9999")) return true;
  const year = new Date(value).getUTCFullYear();
  return year >= 0 && year <= 9999;
}

/** A variant, or an extension's letter, may appear only once. */
function hasUniqueSubtags(tag: string): boolean {
  if (tag.length < 10) return true;
  const subtags = tag
    .toLowerCase()
    .replace(/(^|-)x-.*/, "")
    .split("-")
    .slice(1);
  const singletons = subtags.filter(({ length }) => length === 1);
  const beforeExtensions = singletons[0]
    ? subtags.slice(0, subtags.indexOf(singletons[0]))
    : subtags;
  const unique = [
    ...singletons,
    ...beforeExtensions.filter((each) => /^(.{5,}|\d...)$/.test(each)),
  ];
  return new Set(unique).size === unique.length;
}

export const BASE32 = "abcdefghijklmnopqrstuvwxyz234567";

/** Checks for version 1, a codec, a hash function, and a digest of the declared length. */
function isWellFormedCid(text: string): boolean {
  if (/^baf[ky]rei[a-h].{50}[aeimquy4]$/.test(text)) return true;
  const bits = [...text.slice(1)]
    .map((letter) => BASE32.indexOf(letter).toString(2).padStart(5, "0"))
    .join("");
  const [, byteBits = "", paddingBits = ""] = /^((?:.{8})*)(.*)$/.exec(bits) ?? [];
  const [, size, digest = ""] = /^00000001(?:(?:1.{7})*0.{7}){2}0(.{7})(.*)$/.exec(byteBits) ?? [];
  return (
    /^0{0,4}$/.test(paddingBits) && size !== undefined && parseInt(size, 2) * 8 === digest.length
  );
}
