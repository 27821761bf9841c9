import { jsonToLex } from "@atproto/lex";
import { lexiconDocumentSchema } from "@atproto/lex-document";
import fc from "fast-check";
import { expect, test } from "vitest";
import { findResolverIssues } from "../../src/checks/resolver-compatibility.js";
import { checkRules } from "../../src/checks/rules/index.js";
import { isError } from "../../src/lexicon/findings.js";
import { RefScope } from "../../src/lexicon/ref-scope.js";
import { awkwardDocuments } from "../support/arbitraries.js";

function resolves(document) {
  try {
    return lexiconDocumentSchema.safeParse(jsonToLex(document)).success;
  } catch {
    return false;
  }
}

test("a lexicon with no errors is reported as unresolvable exactly when the resolver's schema rejects it", () => {
  const options = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 600) };
  // Check one def at a time, so that one problem does not hide another.
  const documents = fc
    .sample(awkwardDocuments, options)
    .flat()
    .flatMap(({ id, defs }) =>
      Object.entries(defs).map(([name, def]) => ({ lexicon: 1, id, defs: { [name]: def } })),
    )
    .filter((document) => !checkRules(document, new RefScope([])).some(isError))
    // A PDS may reject this one before any resolver sees it.
    .filter((document) => !JSON.stringify(document).includes('"$type":{'));
  const rejected = documents.filter((document) => findResolverIssues(document).length > 0);
  expect(rejected.length).toBeGreaterThan(50);
  expect(
    documents.filter((document) => resolves(document) === rejected.includes(document)),
  ).toEqual([]);
});
