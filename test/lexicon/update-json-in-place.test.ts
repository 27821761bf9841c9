import fc from "fast-check";
import { expect, test } from "vitest";
import { planFileUpdate } from "../../src/lexicon/editing/plan-file-update.js";
import { findFirstDifference } from "../../src/lexicon/json-diff.js";
import { normalize } from "../../src/lexicon/normalize.js";
import { parseLexiconText } from "../../src/lexicon/parsing/parse-lexicon.js";
import { listPlaces } from "../../src/lexicon/walk-document.js";
import { awkwardDocuments } from "../support/arbitraries.js";
import { lexicon, object } from "../support/project.js";
import { changedLines, STYLES } from "../support/resave.js";

const options = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 400) };
const edited = (text, document) =>
  planFileUpdate(parseLexiconText(text), document)?.content ?? text;
const read = (text) => parseLexiconText(text).candidate;
const style = fc.constantFrom(...Object.values(STYLES));

/** Copies some keys from nodes of one document to nodes of the same kind in another. */
function crossed(document, donor, picks) {
  const result = structuredClone(document);
  for (const pick of picks) {
    const places = listPlaces(result).filter(({ kind }) => kind !== "document");
    const { kind, node } = places[pick % places.length];
    const source = structuredClone(
      listPlaces(donor).findLast((place) => place.kind === kind)?.node ?? node,
    );
    const keys = [...new Set([...Object.keys(node), ...Object.keys(source)])];
    const key = keys[(pick >> 8) % keys.length];
    if (key in source) node[key] = source[key];
    else delete node[key];
  }
  return result;
}

test("an updated file is equivalent to the new document, and keeps its line endings", () => {
  const picks = fc.array(fc.noBias(fc.nat(1 << 20)), { minLength: 1, maxLength: 6 });
  fc.assert(
    fc.property(awkwardDocuments, picks, style, (documents, picks, save) => {
      const [first, other] = [documents[0], documents.at(-1)];
      const text = save(first);
      for (const next of [crossed(read(text), other, picks), { ...other, id: first.id }]) {
        const result = edited(text, next);
        expect(
          findFirstDifference(normalize(read(result)), normalize(next)),
          result,
        ).toBeUndefined();
        expect(planFileUpdate(parseLexiconText(result), next)).toBeUndefined();
        expect(/\r\n/.test(result) && /[^\r]\n/.test(result)).toBe(false);
        expect(result.includes("\n")).toBe(text.includes("\n"));
      }
    }),
    options,
  );
});

test("an equivalent file is left unchanged, and changing one value changes one line", () => {
  fc.assert(
    fc.property(awkwardDocuments, style, fc.nat(), ([document], save, pick) => {
      const text = save(document);
      const next = normalize(read(text));
      expect(planFileUpdate(parseLexiconText(text), next)).toBeUndefined();
      const described = listPlaces(next).filter(({ node }) => node.description);
      if (described.length === 0) return;
      described[pick % described.length].node.description = "Changed.";
      expect(changedLines(text, edited(text, next))).toBe(1);
    }),
    options,
  );
});

const TEXT = `{
\t"$schema": "lexicon.json",
\t"id": "com.example.t", "lexicon": 1,
\t"defs": {
\t\t"main": {
\t\t\t"properties": {
\t\t\t\t"a": { "type": "ref", "ref": "com.example.t#main" },

\t\t\t\t"b": { "type": "string", "description": "caf\\u00e9" }
\t\t\t},
\t\t\t"required": ["b", "a"],
\t\t\t"nullable": [],
\t\t\t"type": "object"
\t\t}
\t}
}`;
const a = { type: "ref", ref: "#main" };
const b = { type: "string", description: "café" };

// prettier-ignore
test.each([
  ["a new limit", { a, b: { ...b, maxLength: 3 } }, ["a", "b"], [['u00e9" }', 'u00e9", "maxLength": 3 }']]],
  ["a renamed field", { c: a, b }, ["c", "b"], [['"a": {', '"c": {'], ['"b", "a"', '"b", "c"']]],
  ["a new field", { a, b, c: { type: "integer" } }, ["a", "b", "c"], [['u00e9" }', 'u00e9" },\n\n\t\t\t\t"c": { "type": "integer" }'], ['"a"]', '"a", "c"]']]],
  ["a removed field", { b }, ["b"], [[/"a": .*\s*/, ""], [', "a"]', "]"]]],
])("%s changes only its own text", (_, properties, required, replacements) => {
  const document = lexicon("com.example.t", { main: object(properties, { required }) });
  expect(edited(TEXT, document)).toBe(replacements.reduce((text, [from, to]) => text.replace(from, to), TEXT));
});

test("updating a saved getRecord response keeps its envelope", () => {
  const value = {
    $type: "com.atproto.lexicon.schema",
    ...lexicon("com.example.t", { main: object() }),
  };
  const next = lexicon("com.example.t", { main: object({ b }) });
  expect(JSON.parse(edited(JSON.stringify({ uri: "at://x", value }), next))).toEqual({
    uri: "at://x",
    value: { ...value, ...next },
  });
});
