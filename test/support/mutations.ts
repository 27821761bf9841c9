import { resolveDataSchema } from "../../src/data/find-data-schema.js";
import { sampleFormatOfLength } from "../../src/data/sampling/sample-identifiers.js";
import { toBytesJson } from "../../src/data/sampling/sample-leaf-values.js";
import { Sampler } from "../../src/data/sampling/sampler.js";
import { LexiconIndex } from "../../src/lexicon/lexicon-index.js";
import { FORMATS } from "../../src/lexicon/string-formats.js";
import { getDataSchema } from "../../src/lexicon/types.js";
import { officialSdk, subjectsOf } from "./sdk.js";

const ABSENT = Symbol("absent");
const CID = "bafyreiclp443lavogvhj3d2ob2cxbfuscni2k5jk7bebjzg7khl3esabwq";
const LONGEST = 12_000;
const FAMILY = "👩‍👩‍👦";

/** Barely valid and barely invalid values for each format, on which the SDK and the interop files agree. */
// prettier-ignore
export const FORMAT_EDGES = {
  "at-identifier": ["did:x:y", "a.b", "did:x", "@a.example.com"],
  "at-uri": ["at://a.b", "at://did:x:y/a.b.c/k:~#/a%20b", "at://a.b/", "at://a.b/short/k", "at://a.b/a.b.c/..", "at://a.b?x", "https://a.b"],
  cid: [CID, "not a cid", "bafy", CID.toUpperCase()],
  datetime: ["1985-04-12T23:20:50Z", "1985-04-12T23:20:50.123456789-07:30", "0000-01-01T00:00:00Z", "1985-04-12", "1985-04-12T23:20:50", "1985-04-12t23:20:50z", "1985-04-12T23:20:50-00:00", "1985-13-12T23:20:50Z", "1985-04-12T23:20:50Z\n"],
  did: ["did:web:a%3A1", "did:WEB:a", "did:web:", "did:web:a%"],
  handle: ["A-1.b2", "a", "a.1", "-a.b", "a..b"],
  language: ["zh-Hant-TW", "i-navajo", "x-mine", "pt_BR", "EN", "en-"],
  nsid: ["a.1.B2", "a.b", "a.b.c-d", "1.b.c"],
  "record-key": ["...", "~:_", "..", "a/b", ""],
  tid: ["2222222222222", "222222222222", "k222222222222", "2222222222221"],
  uri: ["a:b", "https://例え.example/é", "example.com", "https://", "https://a b"],
};

const around = (limit, rule, make) =>
  limit === undefined || limit > LONGEST
    ? []
    : [-1, 0, 1]
        .filter((step) => limit + step >= 0 || /imum/.test(rule))
        .map((step) => [rule, make(limit + step)]);

function stringEdits({
  format,
  minLength,
  maxLength,
  minGraphemes,
  maxGraphemes,
  enum: listed,
  const: constant,
}) {
  const ascii = (length) =>
    FORMATS[format] && format !== "cid"
      ? sampleFormatOfLength(format, Math.max(length, 1))
      : "a".repeat(length);
  const wide = (bytes) => "é".repeat(bytes >> 1) + "a".repeat(bytes & 1);
  const longest = /^(did|handle|nsid|record-key|datetime)$/.test(format)
    ? FORMATS[format].lengths[1]
    : undefined;
  // A URI past 8,192 characters is where the SDK and the interop files differ.
  const capped = (limit) => (format === "uri" && limit > 8000 ? undefined : limit);
  return [
    ...around(minLength, "minLength", ascii),
    ...around(capped(maxLength), "maxLength", ascii),
    ...[minLength, maxLength].flatMap((limit) => around(limit, "bytes", wide)),
    ...[minGraphemes, capped(maxGraphemes)].flatMap((limit) => around(limit, "graphemes", ascii)),
    ...[minGraphemes, maxGraphemes].flatMap((limit) =>
      around(
        limit > 400 ? undefined : limit,
        "graphemes",
        (length) => "e\u0301".repeat(Math.max(length - 1, 0)) + FAMILY.repeat(Math.min(length, 1)),
      ),
    ),
    ...(FORMAT_EDGES[format] ?? []).map((value) => ["format", value]),
    ...around(longest, "format", ascii),
    [listed || constant !== undefined ? "enum" : "unlisted", "not-listed"],
  ];
}

function editsOf(schema, value) {
  const { minLength, maxLength } = schema;
  const wrong = [
    schema.type === "string" ? 7 : "text",
    /array|bytes/.test(schema.type) ? {} : [],
  ].map((each) => ["type", each]);
  switch (schema.type) {
    case "string":
      return [...wrong, ...stringEdits(schema)];
    case "integer":
      return [
        ...wrong,
        ["type", 1.5],
        ["enum", value + 12345],
        ...around(schema.minimum, "minimum", Number),
        ...around(schema.maximum, "maximum", Number),
        ["type", 2 ** 53],
      ];
    case "boolean":
      return [...wrong, ["const", !value]];
    case "bytes":
      return [
        ...wrong,
        ["type", { $bytes: "!!!!" }],
        ["type", { ...value, more: 1 }],
        ...[minLength, maxLength].flatMap((limit) =>
          around(limit, "byteLength", (length) => toBytesJson(Array(length).fill(251))),
        ),
      ];
    case "cid-link":
      return [...wrong, ["type", CID], ["type", { $link: "." }]];
    case "blob":
      return [
        ...wrong,
        ["accept", { ...value, mimeType: "x-odd/x-odd" }],
        ["type", { ...value, size: "1" }],
        ["type", { cid: value.ref.$link, mimeType: value.mimeType }],
        ...(schema.maxSize
          ? [0, 1].map((step) => ["maxSize", { ...value, size: schema.maxSize + step }])
          : []),
      ];
    case "array":
      return [
        ...wrong,
        ...[minLength, maxLength].flatMap((limit) =>
          around(value.length && limit <= 300 ? limit : undefined, "items", (length) =>
            Array(length).fill(value[0]),
          ),
        ),
      ];
    case "union":
      return [
        ...wrong,
        ["unknownMember", { $type: "org.future.thing", a: [1, null] }],
        ["$type", { ...value, $type: undefined }],
        ["$type", { ...value, $type: 1 }],
      ];
    case "unknown":
      return [...wrong, ["type", { $link: CID }], ["unknownField", { a: { b: [{ $link: CID }] } }]];
    default:
      return [
        ...wrong,
        [
          "unknownField",
          { ...value, "x-future": schema.type === "params" ? "a" : { a: [1, "b", null] } },
        ],
      ];
  }
}

/** Yields mutations of each part of a value, as `[path, rule, replacement]`, once for each schema. */
function* editsIn(index, schema, nsid, value, path, done) {
  const fresh = (key, edits) =>
    done.has(key) ? [] : (done.add(key), edits().map(([rule, next]) => [path, rule, next]));
  if (schema.type === "ref" || schema.type === "union") {
    if (schema.type === "union") yield* fresh(schema, () => editsOf(schema, value));
    const target = index.resolve(schema.ref ?? value.$type, nsid);
    const data = target && getDataSchema(target.def);
    if (!data) return;
    if (schema.type === "ref" && data.type === "object") {
      yield* fresh(schema, () =>
        ["org.other.thing", target.ref, undefined].map(($type) => ["$type", { ...value, $type }]),
      );
    }
    return yield* editsIn(index, data, target.nsid, value, path, done);
  }
  yield* fresh(schema, () => editsOf(schema, value));
  for (const [at, item] of schema.type === "array" ? value.entries() : [])
    yield* editsIn(index, schema.items, nsid, item, [...path, at], done);
  for (const [name, field] of Object.entries(schema.properties ?? {})) {
    if (!Object.hasOwn(value, name)) continue;
    if (!done.has(field))
      yield* [
        [[...path, name], "required", ABSENT],
        [[...path, name], "nullable", null],
      ];
    if (value[name] !== null)
      yield* editsIn(index, field, nsid, value[name], [...path, name], done);
  }
}

function replaced(value, [step, ...rest], next) {
  if (step === undefined) return next;
  const copy = Array.isArray(value) ? [...value] : { ...value };
  copy[step] = replaced(value[step], rest, next);
  if (copy[step] === ABSENT) delete copy[step];
  return copy;
}

/**
 * Test cases for each def and method part: samples, and copies with one part changed to a boundary or
 * invalid value. Each is `{ ref, part, rule, path, value, isValid, reason, isValidLeniently }`, where
 * the last three come from the official SDK.
 */
export async function labelledCases(
  documents,
  { samples = 4, isWanted = () => true, withDefs } = {},
) {
  const index = new LexiconIndex(documents);
  const sdkValidatorFor = officialSdk(documents);
  const done = new Set();
  const cases = [];
  for (const subject of subjectsOf(index, { withDefs }).filter(isWanted)) {
    const schema = resolveDataSchema(index, subject.ref, subject.part);
    let sampler;
    try {
      sampler = new Sampler(index, schema);
    } catch (error) {
      if (/^(No value satisfies|The smallest value)/.test(error.message)) continue;
      throw error;
    }
    const sdkError = await sdkValidatorFor(subject);
    const add = (rule, path, json) => {
      const value = JSON.parse(JSON.stringify(json));
      const reason = sdkError(value);
      cases.push({
        ...subject,
        rule,
        path,
        value,
        isValid: !reason,
        reason,
        isValidLeniently: !sdkError(value, false),
      });
    };
    for (let made = 0; made < samples; made++) {
      const sample = sampler.next();
      add("sample", [], sample);
      for (const [path, rule, next] of editsIn(index, schema.schema, schema.nsid, sample, [], done))
        add(rule, path, replaced(sample, path, next));
    }
  }
  return cases;
}

/** The cases of one of `trialSets`. */
export const casesOf = ({ documents, isOwn, hasData, withDefs }, isWanted = () => true) =>
  hasData
    ? labelledCases(documents, {
        withDefs,
        isWanted: (subject) => isOwn(subject) && isWanted(subject),
      })
    : [];

/** Summarises a case for a failure message. */
export const describeCase = ({ ref, part, rule, path, value, isValid }) =>
  `${ref} ${part ?? ""} ${path.join(".")} ${rule} should be ${isValid ? "valid" : "invalid"}: ${JSON.stringify(path.reduce((node, step) => node?.[step], value))?.slice(0, 120)}`;
