import Ajv from "ajv";
import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { checkShape } from "../../src/lexicon/check-meta-schema.js";
import { describeShapeIssue } from "../../src/lexicon/parsing/parse-lexicon.js";
import { lexicon, object, record } from "../support/project.js";

const withDefs = (defs) => lexicon("com.example.t", defs);
const query = (x) =>
  withDefs({ main: { type: "query", parameters: { type: "params", properties: { x } } } });

// prettier-ignore
test.each([
  [{ ...withDefs({ a: object() }), lexicon: 2 }, "lexicon", /\b1\b.*\b2\b/],
  [withDefs({}), "defs", /\bone def/],
  [withDefs({ "": object() }), "defs", /\bname\b.*empty/],
  [withDefs({ a: record() }), "defs.a.type", /"main"/],
  [withDefs({ a: { type: "union", refs: [] } }), "defs.a.type", /"union"/],
  [withDefs({ a: { type: "array" } }), "defs.a", /"items"/],
  [withDefs({ a: null }), "defs.a", /object.*null/],
  [withDefs({ a: object({ "x/y": { type: "string", enum: [1] } }) }), 'defs.a.properties["x/y"].enum[0]', /string/],
  [withDefs({ main: { type: "subscription" } }), "defs.main", /"message"/],
  [query({ type: "ref", ref: "#a" }), "defs.main.parameters.properties.x.type", /"ref"/],
])("the malformed document %j is reported at %s", (document, path, message) => {
  const issues = checkShape(document).map(describeShapeIssue);
  expect(issues).toEqual([expect.stringMatching(message)]);
  expect(issues[0].split(": ")[0]).toBe(path);
});

test("the exported meta-schema is plain JSON Schema, for any editor or validator", () => {
  const validate = new Ajv({ allowUnionTypes: true }).compile(
    createRequire(import.meta.url)("typespec-lexicon/lexicon.schema.json"),
  );
  expect(validate({ ...withDefs({ main: record({ x: object() }) }), extra: true })).toBe(true);
  expect(validate(withDefs({ a: record() }))).toBe(false);
});
