import { l } from "@atproto/lex";
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { checkDataModel } from "../../src/data/check-data-model.js";
import { resolveDataSchema } from "../../src/data/find-data-schema.js";
import { Sampler } from "../../src/data/sampling/sampler.js";
import { IssueCollector } from "../../src/data/validation-issues.js";
import { Validator } from "../../src/data/validator.js";
import { LexiconIndex } from "../../src/lexicon/lexicon-index.js";
import { hasFormat, STRING_FORMATS } from "../../src/lexicon/string-formats.js";
import { completed, CORPUS_SETS, corpusText } from "../support/corpus.js";
import { describeCase, labelledCases } from "../support/mutations.js";
import { project } from "../support/project.js";
import { officialSdk, subjectsOf } from "../support/sdk.js";

const interop = (path) => JSON.parse(corpusText(`interop/${path}.json`));

test("string formats match the interop files, and match the SDK except for CIDs and URIs", () => {
  const disputed = new Set();
  for (const file of readdirSync(`${process.env.CORPUS}/interop/syntax`)) {
    const format = STRING_FORMATS.find((name) => file.startsWith(`${name.replace("-", "")}_`));
    for (const line of corpusText(`interop/syntax/${file}`)
      .split("\n")
      .filter((each) => each && !each.startsWith("#"))) {
      expect(hasFormat(line, format), `${file}: ${line}`).toBe(file.endsWith("_valid.txt"));
      if (l.isStringFormat(line, format) !== hasFormat(line, format)) disputed.add(format);
    }
  }
  expect([...disputed]).toEqual(["cid", "uri"]);
});

test.each([
  ["valid", 0],
  ["invalid", 1],
])(
  "the %s records and values of the interop files are classified correctly",
  async (verdict, status) => {
    for (const { name, rkey, data } of interop(`lexicon/record-data-${verdict}`)) {
      const app = project({
        "a.json": { uri: `at://a.b/example.lexicon.record/${rkey}`, value: data },
      });
      const result = await app.cli(
        "validate",
        "a.json",
        "--lexicons",
        `${process.env.CORPUS}/interop/lexicon/catalog`,
      );
      expect([result.status, result.stdout], name).toEqual([
        status,
        expect.stringContaining(`1 ${verdict}`),
      ]);
    }
    for (const { note, json } of interop(`data-model/data-model-${verdict}`).filter(
      ({ json }) => typeof json === "object",
    )) {
      const issues = new IssueCollector();
      checkDataModel(json, issues);
      expect(issues.found.length, note).toBe(status);
    }
  },
);

test.each(CORPUS_SETS)(
  "in %s, 20 samples of every record and method part pass the SDK",
  async (set) => {
    const { documents, isOwn } = completed(set);
    const [index, judgeFor] = [new LexiconIndex(documents), officialSdk(documents)];
    const [rejected, impossible] = [[], []];
    const subjects = subjectsOf(index).filter(isOwn);
    for (const subject of subjects) {
      const judge = await judgeFor(subject);
      try {
        for (const isMinimal of [false, true]) {
          const sampler = new Sampler(index, resolveDataSchema(index, subject.ref, subject.part), {
            isMinimal,
          });
          for (let made = 0; made < 20; made++)
            rejected.push(
              ...[judge(sampler.next()) ?? []].flat().map((why) => `${subject.ref}: ${why}`),
            );
        }
      } catch (error) {
        impossible.push(error.message);
      }
    }
    console.log(
      `${set}: ${subjects.length} subjects, ${impossible.length} with no value`,
      ...impossible,
    );
    expect(rejected).toEqual([]);
    expect(impossible.filter((message) => !/not found|is a bytes/.test(message))).toEqual([]);
  },
);

test.each(CORPUS_SETS)(
  "in %s, boundary values and mutations validate as they do in the SDK",
  async (set) => {
    const { documents, isOwn } = completed(set);
    const index = new LexiconIndex(documents);
    const validator = new Validator(index);
    const cases = await labelledCases(documents, { isWanted: isOwn });
    const wrong = cases.filter(
      ({ ref, part, value, isValid }) =>
        (validator.validate(resolveDataSchema(index, ref, part), value).length === 0) !== isValid,
    );
    console.log(`${set}: ${cases.length} cases`);
    expect(cases.filter(({ isValid }) => !isValid).length).toBeGreaterThan(50);
    expect(wrong.map(describeCase)).toEqual([]);
  },
);
