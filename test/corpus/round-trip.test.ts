// Each set of public lexicons is imported, compiled by plain `tsp compile`, and compared with the original.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CORPUS_SETS, corpusText, documentsOf } from "../support/corpus.js";
import { project } from "../support/project.js";

const OPTIONAL_WHEN_EMPTY = [
  "required",
  "nullable",
  "errors",
  "accept",
  "knownValues",
  "description",
  "title:lang",
  "detail:lang",
];
const isEmpty = (value) =>
  value === "" || (typeof value === "object" && value !== null && Object.keys(value).length === 0);

function isSameAsAbsent(key, value) {
  if (key === "closed") return value === false;
  if (key === "parameters") return isEmpty(value.properties ?? {}) && !value.description;
  return OPTIONAL_WHEN_EMPTY.includes(key) && isEmpty(value);
}

/**
 * Removes the only differences that a round trip may make. It does not use src/lexicon/normalize.ts,
 * because the importer checks itself with that, and a mistake there would go unnoticed.
 */
function canonical(document) {
  const fullRef = (ref) =>
    ref
      .replace(/^lex:/, "")
      .replace(/^#/, `${document.id}#`)
      .replace(/#main$/, "");

  function valueOfKey(key, value) {
    // The keys of these two are the user's names, which have no special meaning.
    if (key === "defs" || key === "properties")
      return Object.fromEntries(Object.entries(value).map(([name, each]) => [name, visit(each)]));
    if ((key === "required" || key === "nullable") && Array.isArray(value))
      return [...new Set(value)].sort();
    if (key === "ref") return fullRef(value);
    if (key === "refs") return [...new Set(value.map(fullRef))];
    return visit(value);
  }

  function visit(node) {
    if (Array.isArray(node)) return node.map(visit);
    if (typeof node !== "object" || node === null) return node;
    const kept = Object.entries(node).filter(([key, value]) => !isSameAsAbsent(key, value));
    return Object.fromEntries(kept.map(([key, value]) => [key, valueOfKey(key, value)]));
  }

  return visit({ ...document, $type: undefined, $schema: undefined });
}

/** Checks the round trip of a set, and returns the imported TypeSpec. */
async function expectRoundTrip(set) {
  const app = project();
  const imported = await app.cli("import", join(process.env.CORPUS, set), "--out", "typelex");
  const compiled = await app.tsp(
    "compile",
    "typelex/main.tsp",
    "--emit",
    "typespec-lexicon",
    "--output-dir",
    app.path("out"),
  );
  expect(imported.status, imported.output.slice(-2000)).toBe(0);
  expect(compiled.status, compiled.output.slice(-2000)).toBe(0);

  const originals = documentsOf(set);
  const emitted = app.list("out").map((name) => app.json(`out/${name}`));
  const idsOf = (documents) => documents.map(({ id }) => id).sort();
  expect(originals).not.toEqual([]);
  expect(idsOf(emitted)).toEqual(idsOf(originals));
  for (const original of originals) {
    const again = emitted.find(({ id }) => id === original.id);
    expect(canonical(again), original.id).toEqual(canonical(original));
  }
  return app
    .list("typelex")
    .map((name) => app.read(`typelex/${name}`))
    .join("\n");
}

const countLines = (text) => text.split("\n").filter((line) => line.trim()).length;

test("the official lexicons round-trip with no @extension, in at most 0.6 of the lines", async () => {
  const typespec = await expectRoundTrip("official");
  const json = readdirSync(join(process.env.CORPUS, "official"), { recursive: true })
    .filter((name) => name.endsWith(".json"))
    .map((name) => corpusText(join("official", name)))
    .join("\n");
  console.log(
    `official: ${countLines(typespec)} lines of TypeSpec for ${countLines(json)} of JSON`,
  );
  expect(typespec.match(/.*@extension.*/g)).toBeNull();
  expect(countLines(typespec) / countLines(json)).toBeLessThanOrEqual(0.6);
});

test.each([...CORPUS_SETS.filter((set) => set !== "official"), "interop/lexicon/catalog"])(
  "%s gives the same JSON after it is imported and compiled",
  async (set) => {
    await expectRoundTrip(set);
  },
);
