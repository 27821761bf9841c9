import { expect, test } from "vitest";
import { lexicon, object, project } from "../support/project.js";
import { recordNamed } from "../support/team-project.js";

const ID = "com.example.like";
const STRONG_REF = "com.atproto.repo.strongRef";
const CID = "bafkreiccldh766hwcnuxnf2wh6jgzepf2nlu2lvcllt63eww5p6chi4ity";
const URI = "at://did:plc:aaaaaaaaaaaaaaaaaaaaaaaa/com.example.note/3jzfcijpj2z2a";
const LIKE = recordNamed(ID, {
  subject: { type: "ref", ref: STRONG_REF },
  labels: { type: "union", refs: ["com.atproto.label.defs#selfLabels"] },
});
const labelled = (val) => ({ $type: "com.atproto.label.defs#selfLabels", values: [{ val }] });
const strongRefWith = (more = {}) =>
  object(
    { uri: { type: "string", format: "at-uri" }, cid: { type: "string", format: "cid" }, ...more },
    { required: ["uri", "cid", ...Object.keys(more)] },
  );

test.each([
  [{ subject: { uri: URI, cid: CID }, labels: labelled("spoiler") }, 0],
  [{ subject: { uri: "nonsense" } }, 1],
  [{ labels: labelled("x".repeat(129)) }, 1],
])("validate checks %j with nothing vendored, and exits with %i", async (fields, status) => {
  const app = project({ "lexicons/like.json": LIKE, "a.json": { $type: ID, ...fields } });
  const result = await app.cli("validate", "a.json");
  expect(result.status).toBe(status);
  expect(result.output).not.toContain("pull");
});

test("a vendored copy takes priority over the built-in lexicon", async () => {
  const app = project({
    "lexicons/like.json": LIKE,
    "lexicons/ref.json": lexicon(STRONG_REF, { main: object() }),
    "a.json": { $type: ID, subject: { uri: "nonsense" } },
  });
  expect((await app.cli("validate", "a.json")).status).toBe(0);
});

test("a broken owned copy is an error, and is not replaced by the built-in lexicon", async () => {
  const app = project({
    "lexicons/like.json": LIKE,
    "lexicons/ref.json": lexicon(STRONG_REF, { main: { type: "object", properties: 1 } }),
    "a.json": { $type: ID, subject: { uri: URI, cid: CID } },
  });
  const { status, stderr } = await app.cli("validate", "a.json", "com.atproto.*", "com.example.*");
  expect([status, stderr]).toEqual([1, expect.stringContaining("ref.json")]);
});

test.each(["rust", "postgres", "json-schema"])(
  "generate %s gives the same output before and after strongRef is vendored",
  async (target) => {
    const app = project({ "lexicons/like.json": LIKE });
    const generate = (...flags) => app.cli("generate", target, ID, "--out", "out", ...flags);
    expect(await generate()).toMatchObject({ status: 0, stderr: "" });
    app.write({ "lexicons/ref.json": lexicon(STRONG_REF, { main: strongRefWith() }) });
    expect((await generate("--check")).status).toBe(0);
  },
);

test.each([
  ["the same fields", strongRefWith(), []],
  [
    "another required field",
    strongRefWith({ rev: { type: "string" } }),
    [`${ID}#main/record/properties/subject:=${ID}#own`],
  ],
])("breaking compares a strong ref with a def that has %s", async (_, own, breaks) => {
  const changed = structuredClone(LIKE);
  changed.defs.own = own;
  changed.defs.main.record.properties.subject.ref = "#own";
  const app = project({ "old/like.json": LIKE, "lexicons/like.json": changed });
  const { findings } = JSON.parse((await app.cli("breaking", "--against", "old", "--json")).stdout);
  expect(findings.filter(({ severity }) => severity === "break").map(({ id }) => id)).toEqual(
    breaks,
  );
});

test.each([STRONG_REF, "com.atproto.label.defs#selfLabels"])(
  "sample and validate support %s even if no lexicon refers to it",
  async (ref) => {
    const app = project({ "lexicons/a.json": lexicon(ID, { main: { type: "token" } }) });
    app.write({ "good.json": (await app.cli("sample", ref)).stdout, "bad.json": { uri: "x" } });
    expect((await app.cli("validate", "good.json", "--as", ref)).status).toBe(0);
    expect((await app.cli("validate", "bad.json", "--as", ref)).status).toBe(1);
  },
);
