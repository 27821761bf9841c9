import Ajv from "ajv";
import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { describeShapeIssue } from "../../src/lexicon/reading/read.js";
import { checkShape } from "../../src/lexicon/shape.js";
import { lexicon, object, record } from "../support/project.js";

const withDefs = (defs) => lexicon("com.example.t", defs);
const query = (x) =>
  withDefs({ main: { type: "query", parameters: { type: "params", properties: { x } } } });

// prettier-ignore
test.each([
  [{ ...withDefs({ a: object() }), lexicon: 2 }, 'lexicon: "lexicon" must be 1, not 2.'],
  [withDefs({}), "defs: The specification wants at least one def"],
  [withDefs({ "": object() }), "defs: A name cannot be empty."],
  [withDefs({ a: record() }), 'defs.a.type: Only the def "main" can be a record.'],
  [withDefs({ a: { type: "union", refs: [] } }), 'defs.a.type: "type" cannot be "union" here.'],
  [withDefs({ a: { type: "array" } }), 'defs.a: "items" is missing.'],
  [withDefs({ a: null }), 'defs.a: "a" must be object, but is null.'],
  [withDefs({ a: object({ "x/y": { type: "string", enum: [1] } }) }), 'defs.a.properties["x/y"].enum[0]: "enum" must be string'],
  [withDefs({ main: { type: "subscription" } }), 'defs.main: "message" is missing.'],
  [query({ type: "ref", ref: "#a" }), 'defs.main.parameters.properties.x.type: "type" cannot be "ref" here.'],
])("%j", (document, expected) => {
  expect(checkShape(document).map(describeShapeIssue)).toEqual([expect.stringContaining(expected)]);
});

test("the exported meta-schema is plain JSON Schema, for any editor or validator", () => {
  const validate = new Ajv({ allowUnionTypes: true }).compile(
    createRequire(import.meta.url)("typespec-lexicon/lexicon.schema.json"),
  );
  expect(validate({ ...withDefs({ main: record({ x: object() }) }), extra: true })).toBe(true);
  expect(validate(withDefs({ a: record() }))).toBe(false);
});
