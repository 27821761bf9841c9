import { BASE32 } from "../../lexicon/string-formats.js";
import type { StringFormat } from "../../lexicon/types.js";
import { Random } from "./seeded-random.js";

const SORTABLE_BASE32 = "234567abcdefghijklmnopqrstuvwxyz";

function encodeBase32(bytes: number[]): string {
  let text = "";
  for (let bit = 0; bit < bytes.length * 8; bit += 5) {
    const pair = ((bytes[bit >> 3] ?? 0) << 8) | (bytes[(bit >> 3) + 1] ?? 0);
    text += BASE32.charAt((pair >> (11 - (bit % 8))) & 31);
  }
  return text;
}

/** Makes a version 1 CID with a SHA-256 digest, as atproto does. */
export function sampleCid(random: Random, content: "record" | "blob"): string {
  return `b${encodeBase32([1, content === "blob" ? 0x55 : 0x71, 0x12, 32, ...random.bytes(32)])}`;
}

/** @param time In milliseconds. */
export function sampleTid(time: number, clock = 0): string {
  return (((BigInt(time) * 1000n) << 10n) | BigInt(clock))
    .toString(32)
    .padStart(13, "0")
    .replace(/./g, (digit) => SORTABLE_BASE32.charAt(parseInt(digit, 32)));
}

/** Makes dotted labels with an exact total length, which must be at least 1. */
function makeLabels(length: number): string {
  const text = `${"a".repeat(40)}.`.repeat(Math.ceil(length / 41)).slice(0, length);
  return text.replace(/\.$/, "a");
}

/**
 * Makes a value of a format with an exact length, for unusual limits. The result may be invalid.
 */
export function sampleFormatOfLength(format: StringFormat, length: number): string {
  const pad = (start: string, fill = "a"): string => start.padEnd(length, fill);
  switch (format) {
    case "at-identifier":
      return length > 253 ? pad("did:web:") : sampleFormatOfLength("handle", length);
    case "at-uri":
      return length > 250
        ? pad("at://did:web:")
        : `at://${sampleFormatOfLength("handle", Math.max(length - 5, 3))}`;
    case "cid":
      return length < 59 ? "bafkqaaa" : sampleCid(new Random(1), "record");
    case "datetime":
      return `2025-01-01T12:00:00${length > 21 ? ".".padEnd(length - 20, "0") : ""}Z`;
    case "did":
      return pad(length > 8 ? "did:web:" : "did:a:");
    case "handle":
      return `${makeLabels(Math.max(length - 2, 1))}.b`;
    case "language":
      return length < 6
        ? (["en", "en", "en", "ast", "ast", "pt-BR"][length] ?? "en")
        : `en-x-${makeLabels(length - 5)
            .replace(/a{7}[a.]/g, "aaaaaaa-")
            .replace(/\./g, "-")
            .replace(/-$/, "a")}`;
    case "nsid":
      return `a.${makeLabels(Math.max(length - 4, 1))}.b`;
    case "record-key":
      return pad("a");
    case "tid":
      return sampleTid(Date.UTC(2025, 0));
    case "uri":
      return pad(length > 20 ? "https://example.com/" : "a:");
  }
}
