import { NodeHost } from "@typespec/compiler";
import fc from "fast-check";
import { expect, test } from "vitest";
import { convertToTypeSpec } from "../../src/importer/convert-to-typespec.js";
import { printExternals } from "../../src/importer/printing/external-lexicons.js";
import { verifyRoundTrip } from "../../src/importer/verify-round-trip.js";
import { checkShape } from "../../src/lexicon/check-meta-schema.js";
import { toOutline } from "../../src/lexicon/ref-scope.js";
import { awkwardDocuments } from "../support/arbitraries.js";
import { build, ROOT } from "../support/build.js";
import { lexicon, object } from "../support/project.js";

const proofOf = (sources, documents) =>
  verifyRoundTrip(NodeHost, `${ROOT}/in-memory`, sources, documents);
const seed = Number(process.env.SEED ?? 1);
const numRuns = Number(process.env.RUNS ?? 120);
// Errors, doc comment warnings and no-effect warnings all mean that the importer wrote bad TypeSpec.
const importerMistakes = (diagnostics) =>
  diagnostics
    .filter(
      ({ severity, code }) =>
        severity === "error" || code.startsWith("doc-") || code.endsWith("no-effect"),
    )
    .map(({ code, message }) => `${code}: ${message}`);

test("random edge-case lexicons convert to TypeSpec and back unchanged", async () => {
  await fc.assert(
    fc.asyncProperty(awkwardDocuments, async (documents) => {
      expect(documents.flatMap(checkShape)).toEqual([]);
      const sources = await convertToTypeSpec(documents);
      const { differences, diagnostics } = await proofOf(sources, documents);
      expect(
        [...importerMistakes(diagnostics), ...differences],
        [...sources.values()].join("\n"),
      ).toEqual([]);
    }),
    { seed, numRuns, endOnFailure: true },
  );
});

test("random edge-case lexicons give externals that compile and emit nothing", async () => {
  await fc.assert(
    fc.asyncProperty(awkwardDocuments, async (documents) => {
      const externals = documents.map((document) => ({ ...toOutline(document), document }));
      const source = printExternals(externals, [], () => false).join("\n");
      const { problems, files } = await build(`import "typespec-lexicon";\n${source}`);
      expect(
        problems.map(({ message }) => message),
        source,
      ).toEqual([]);
      expect(files.size).toBe(0);
    }),
    { seed, numRuns, endOnFailure: true },
  );
});

test("the round-trip check reports the path and both values of a difference", async () => {
  const documents = [
    lexicon("com.example.t", { main: object({ a: { type: "string", maxLength: 3 } }) }),
  ];
  const sources = await convertToTypeSpec(documents);
  const changed = new Map([...sources].map(([path, text]) => [path, text.replace("(3)", "(4)")]));
  expect((await proofOf(changed, documents)).differences).toEqual([
    expect.stringMatching(/com\.example\.t.*defs\.main\.properties\.a\.maxLength.*\b3\b.*\b4\b/),
  ]);
});
