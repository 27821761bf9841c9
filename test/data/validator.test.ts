import { l } from "@atproto/lex";
import fc from "fast-check";
import { expect, test } from "vitest";
import { resolveDataSchema } from "../../src/data/find-data-schema.js";
import { JsonSplitter } from "../../src/data/json-stream-splitter.js";
import { hasFormatLeniently } from "../../src/data/lenient-checks.js";
import { SAMPLE_ACCOUNTS } from "../../src/data/sampling/sample-accounts.js";
import { sampleFormatOfLength } from "../../src/data/sampling/sample-identifiers.js";
import { sampleFormat } from "../../src/data/sampling/sample-strings.js";
import { Random } from "../../src/data/sampling/seeded-random.js";
import { NO_HINTS } from "../../src/data/sampling/value-hints.js";
import { Validator } from "../../src/data/validator.js";
import { LexiconIndex } from "../../src/lexicon/lexicon-index.js";
import { hasFormat, STRING_FORMATS } from "../../src/lexicon/string-formats.js";
import { cleanSets } from "../support/clean-documents.js";
import { describeCase, labelledCases } from "../support/mutations.js";
import { lexicon, object } from "../support/project.js";
import { officialSdk } from "../support/sdk.js";

const options = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 1500) };

test("the validator agrees with the official SDK on boundary values and mutations of random lexicons", async () => {
  const [wrong, outcomes] = [[], []];
  for (const documents of cleanSets(150)) {
    const index = new LexiconIndex(documents);
    const [validator, lenient] = [new Validator(index), new Validator(index, true)];
    for (const each of await labelledCases(documents, { withDefs: true })) {
      outcomes.push(each.isValid);
      const schema = resolveDataSchema(index, each.ref, each.part);
      const issues = validator.validate(schema, each.value);
      if ((issues.length === 0) !== each.isValid) wrong.push(describeCase(each));
      const passes = [
        lenient.validate(schema, each.value).length === 0,
        issues.every((issue) => issue.passesLeniently),
      ];
      if (passes.includes(!each.isValidLeniently))
        wrong.push(`Leniently: ${describeCase({ ...each, isValid: each.isValidLeniently })}`);
    }
  }
  expect(wrong).toEqual([]);
  expect(
    Math.min(outcomes.filter(Boolean).length, outcomes.filter((each) => !each).length),
  ).toBeGreaterThan(1000);
});

test("lenient validation agrees with the SDK on unusual blobs, links and numbers in every field type", async () => {
  const cid = "bafkreiccldh766hwcnuxnf2wh6jgzepf2nlu2lvcllt63eww5p6chi4ity";
  const blob = { $type: "blob", ref: { $link: cid }, mimeType: "a/b", size: 9 };
  const odd = [
    ...[
      {},
      { size: -1 },
      { size: -2 },
      { size: 1.5 },
      { more: 1 },
      { mimeType: "a" },
      { ref: cid },
    ].map((change) => ({ ...blob, ...change })),
    ...[{}, { mimeType: "" }, { mimeType: "a" }, { cid: "x" }, { size: 1 }].map((change) => ({
      cid,
      mimeType: "a/b",
      ...change,
    })),
    ...[
      { $link: "x" },
      { $link: cid },
      { $link: cid, a: 1 },
      { $bytes: "!" },
      { $bytes: "AA" },
      { $bytes: "_-8" },
      { $type: "" },
      { $type: 1 },
      1.5,
      2 ** 53,
    ],
  ];
  const properties = {
    blob: { type: "blob", accept: ["image/*"], maxSize: 1 },
    ...Object.fromEntries(
      ["unknown", "cid-link", "bytes", "integer"].map((type) => [type, { type }]),
    ),
    union: { type: "union", refs: ["#inner"] },
    object: { type: "ref", ref: "#inner" },
  };
  const documents = [lexicon("a.b.c", { main: object(properties), inner: object() })];
  const index = new LexiconIndex(documents);
  const sdkError = await officialSdk(documents)({ ref: "a.b.c" });
  const values = [...Object.keys(properties), "other"].flatMap((name) =>
    odd.flatMap((each) => [{ [name]: each }, { [name]: { a: [each] } }]),
  );
  const passes = (value) =>
    new Validator(index, true).validate(resolveDataSchema(index, "a.b.c"), value).length === 0;
  expect(values.filter((value) => passes(value) !== !sdkError(value, false))).toEqual([]);
});

// Values on which the SDK and the interop test files disagree. We follow the files.
const DISPUTED = { cid: /^[^b]/, uri: /^[^:]*[+.-]/ };

test.each(STRING_FORMATS)(
  "format checks agree with the official SDK on randomly edited %s values",
  (format) => {
    const piece = fc.constantFrom(
      ..."-.:/#%0169aAzZxT+_ é\n?\\[",
      "",
      "-x-",
      "-1901",
      "%C3",
      "-00:00",
      "60",
      "..",
    );
    const edits = fc.array(fc.tuple(fc.nat(80), fc.nat(2), piece), { maxLength: 3 });
    fc.assert(
      fc.property(fc.nat(), fc.integer({ min: 1, max: 330 }), edits, (seed, length, changes) => {
        const start =
          seed % 3
            ? sampleFormat(
                format,
                { random: new Random(seed), person: SAMPLE_ACCOUNTS[0], time: seed },
                NO_HINTS,
              )
            : sampleFormatOfLength(format, length);
        const text = changes.reduce(
          (each, [at, cut, insert]) =>
            each.slice(0, at % (each.length + 1)) +
            insert +
            each.slice((at % (each.length + 1)) + cut),
          start,
        );
        if (DISPUTED[format]?.test(text)) return;
        expect([hasFormat(text, format), hasFormatLeniently(text, format)], text).toEqual(
          [true, false].map((strict) => l.isStringFormat(text, format, { strict })),
        );
      }),
      options,
    );
  },
);

test("the JSON splitter gives the same values for any layout and chunk size", () => {
  const layouts = [
    (values) => values.map((each) => JSON.stringify(each)).join("\r\n\r\n"),
    (values) => values.map((each) => JSON.stringify(each, null, 1)).join("\n"),
    (values) => values.map((each) => JSON.stringify(each)).join(""),
    (values) => JSON.stringify(values),
    (values) => JSON.stringify(values, null, "\t"),
  ];
  const records = fc
    .array(fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 3 })), { maxLength: 4 })
    .map((each) => JSON.parse(JSON.stringify(each)));
  fc.assert(
    fc.property(
      records,
      fc.constantFrom(...layouts),
      fc.integer({ min: 1, max: 200 }),
      (values, layOut, size) => {
        const splitter = new JsonSplitter(true);
        const chunks = layOut(values).match(new RegExp(`[^]{1,${size}}`, "g")) ?? [];
        const pieces = [...chunks.flatMap((chunk) => splitter.write(chunk)), ...splitter.end()];
        expect(JSON.stringify(pieces.map(({ value, problem }) => problem ?? value))).toBe(
          JSON.stringify(values),
        );
      },
    ),
    { ...options, numRuns: 400 },
  );
});
