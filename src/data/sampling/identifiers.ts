import { BASE32 } from "../../lexicon/formats.js";
import type { StringFormat } from "../../lexicon/types.js";
import { Random } from "./random.js";

const SORTABLE = "234567abcdefghijklmnopqrstuvwxyz";
const PEOPLE = ["alice", "bob", "carol", "dave", "erin", "frank"];
const EPOCH = Date.UTC(2025, 0, 1);

function base32(bytes: number[]): string {
  const bits = bytes.map((byte) => byte.toString(2).padStart(8, "0")).join("");
  return bits.replace(/.{1,5}/g, (group) => BASE32.charAt(parseInt(group.padEnd(5, "0"), 2)));
}

/** Version 1, with a SHA-256 digest, as atproto makes them. */
export function sampleCid(random: Random, content: "record" | "blob"): string {
  return `b${base32([1, content === "blob" ? 0x55 : 0x71, 0x12, 32, ...random.bytes(32)])}`;
}

function sampleTime(random: Random): number {
  return EPOCH + random.between(0, 365 * 24 * 3600) * 1000;
}

function sampleTid(random: Random): string {
  const number = ((BigInt(sampleTime(random)) * 1000n) << 10n) | BigInt(random.between(0, 1023));
  return number
    .toString(32)
    .padStart(13, "0")
    .replace(/./g, (digit) => SORTABLE.charAt(parseInt(digit, 32)));
}

const sampleDid = (random: Random): string => `did:plc:${base32(random.bytes(15))}`;
const sampleHandle = (random: Random): string => `${random.pick(PEOPLE)}.example.com`;

/** @param name That of the field, which hints at what a URI leads to. */
export function sampleFormat(
  format: StringFormat,
  random: Random,
  name: string,
  collection: string,
): string {
  switch (format) {
    case "at-identifier":
      return random.oneIn(2) ? sampleDid(random) : sampleHandle(random);
    case "at-uri":
      return `at://${sampleDid(random)}/${collection}/${sampleTid(random)}`;
    case "cid":
      return sampleCid(random, "record");
    case "datetime":
      return new Date(sampleTime(random)).toISOString();
    case "did":
      return sampleDid(random);
    case "handle":
      return sampleHandle(random);
    case "language":
      return random.pick(["en", "en", "fr", "ja", "pt-BR"]);
    case "nsid":
      return collection;
    case "record-key":
    case "tid":
      return sampleTid(random);
    case "uri": {
      const isImage = /avatar|banner|image|thumb|icon|cover|fullsize/i.test(name);
      return `https://example.com/${isImage ? "images" : "pages"}/${random.between(1, 999)}${isImage ? ".jpg" : ""}`;
    }
  }
}

/** Dotted labels of an exact length, at least 1. */
function labels(length: number): string {
  const text = `${"a".repeat(40)}.`.repeat(Math.ceil(length / 41)).slice(0, length);
  return text.replace(/\.$/, "a");
}

/** A value of a format with an exact length, for limits that the usual ones miss. It may be invalid. */
export function formatOfLength(format: StringFormat, length: number): string {
  const filled = (start: string, fill = "a"): string => start.padEnd(length, fill);
  switch (format) {
    case "at-identifier":
      return length > 253 ? filled("did:web:") : formatOfLength("handle", length);
    case "at-uri":
      return length > 250
        ? filled("at://did:web:")
        : `at://${formatOfLength("handle", Math.max(length - 5, 3))}`;
    case "cid":
      return length < 59 ? "bafkqaaa" : sampleCid(new Random(1), "record");
    case "datetime":
      return `2025-01-01T12:00:00${length > 21 ? ".".padEnd(length - 20, "0") : ""}Z`;
    case "did":
      return filled(length > 8 ? "did:web:" : "did:a:");
    case "handle":
      return `${labels(Math.max(length - 2, 1))}.b`;
    case "language":
      return length < 6
        ? (["en", "en", "en", "ast", "ast", "pt-BR"][length] ?? "en")
        : `en-x-${labels(length - 5)
            .replace(/a{7}[a.]/g, "aaaaaaa-")
            .replace(/\./g, "-")
            .replace(/-$/, "a")}`;
    case "nsid":
      return `a.${labels(Math.max(length - 4, 1))}.b`;
    case "record-key":
      return filled("a");
    case "tid":
      return sampleTid(new Random(1));
    case "uri":
      return filled(length > 20 ? "https://example.com/" : "a:");
  }
}
