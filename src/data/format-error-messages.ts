import { FORMATS, hasFormat, isStringFormat } from "../lexicon/string-formats.js";

/** The common mistakes in each format. The first match is reported. */
const CAUSES: Record<string, [test: RegExp | ((text: string) => boolean), cause: string][]> = {
  datetime: [
    [/^\d{4}-\d\d-\d\d$/, "it has no time"],
    [/^\d{4}-\d\d-\d\d[ t]\d/, 'a capital "T" must stand before the time'],
    [/^[^T]+T\d\d:\d\d($|[Z+-])/, "it has no seconds"],
    [/^[^T]+T[\d:.]+$/, 'it has no time zone, such as "Z"'],
    [/\dz$/, 'the "Z" must be a capital'],
    [/-00:00$/, 'the offset -00:00 must be written "Z"'],
    [/T.*[+-]\d\d(\d\d)?$/, "an offset is written as in +01:00"],
    [/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/, "a part of it is out of range"],
    [/^/, "it must be written as in 2026-01-31T12:00:00Z"],
  ],
  "at-uri": [
    [/^(?!at:\/\/)/, 'it must start with "at://"'],
    [/\?/, "it may have no query"],
    [/\/(#|$)/, "it may not end with a slash"],
    [
      (text) => !hasFormat(getAtUriSegment(text, 0) ?? "", "at-identifier"),
      "its account is neither a DID nor a handle",
    ],
    [
      (text) => !hasFormat(getAtUriSegment(text, 1) ?? "a.b.c", "nsid"),
      "its collection is not an NSID",
    ],
    [
      (text) => !hasFormat(getAtUriSegment(text, 2) ?? "a", "record-key"),
      "its record key is invalid",
    ],
    [(text) => getAtUriSegment(text, 3) !== undefined, "nothing may follow its record key"],
  ],
  language: [
    [/_/, 'its parts must be joined by "-"'],
    [/^[a-z]{0,2}[A-Z]/, "its first part must be in lower case"],
    [/^[a-z]{4,}/, "its first part must have two or three letters"],
  ],
  uri: [[/^[^:]*$/, 'it has no scheme, such as "https:"']],
  handle: [
    [/^@/, 'it must not start with "@"'],
    [/^[^.]*$/, "it must be a domain name"],
  ],
  did: [[/^(?!did:)/, 'it must start with "did:"']],
  cid: [[/^Qm/, "it is of version 0"]],
  tid: [[/^/, "it must be 13 characters of sortable base 32"]],
};

const getAtUriSegment = (uri: string, index: number): string | undefined =>
  uri.split("#")[0]?.split("/")[index + 2];

/** Explains why a string does not have a format. */
export function describeInvalidFormat(text: string, format: string): string {
  const maxLength = isStringFormat(format) ? FORMATS[format].lengths[1] : Infinity;
  const general: (typeof CAUSES)[string] = [
    [/^$/, "it is empty"],
    [
      ({ length }) => length > maxLength && format !== "tid",
      `it may have at most ${maxLength} characters`,
    ],
    [format === "datetime" ? /^\s|\s$/ : /\s/, "it has white space in it"],
  ];
  const [, cause] =
    [...general, ...(CAUSES[format] ?? [])].find(([test]) =>
      test instanceof RegExp ? test.test(text) : test(text),
    ) ?? [];
  return `It is not a valid ${format}${cause ? `: ${cause}` : ""}.`;
}
