import { build } from "@atproto/lex-builder";
import fc from "fast-check";
import ts from "typescript";
import { expect, test } from "vitest";
import { checkRules, kindsIn } from "../../src/lexicon/rules/index.js";
import { placesOf } from "../../src/lexicon/walk.js";
import { awkwardDocuments } from "../support/arbitraries.js";
import { expectSdksToAccept, ROOT } from "../support/build.js";
import { project } from "../support/project.js";

/** Cuts out the field, or else the def, of each finding until the rules have nothing to say. */
function withoutFindings(documents) {
  for (;;) {
    const left = documents.filter(({ defs }) => Object.keys(defs).length > 0);
    const kindOf = (address) => kindsIn(left)(address) ?? "missing";
    const faulty = left
      .map((document) => [document, checkRules(document, kindOf)[0]])
      .find(([, finding]) => finding);
    if (!faulty) return JSON.parse(JSON.stringify(left));

    const [document, { node }] = faulty;
    let place = placesOf(document).find((each) => each.node === node);
    while (place.slot !== "properties" && place.slot !== "defs") place = place.parent;
    const holder = place.parent.node;
    delete holder[place.slot][place.name];
    for (const list of ["required", "nullable"])
      holder[list] &&= holder[list].filter((name) => name !== place.name);
  }
}

test("what our rules pass, the SDKs accept, lex build builds, and tsc checks", async () => {
  const app = project({ "package.json": { type: "module" } });
  app.link("node_modules/@atproto", `${ROOT}/node_modules/@atproto`);
  const options = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 60) };
  const sets = fc
    .sample(awkwardDocuments, options)
    .map(withoutFindings)
    .filter((set) => set.length);
  expect(sets.flat().length).toBeGreaterThan(60);

  const failures = [];
  for (const [index, documents] of sets.entries()) {
    documents.forEach(expectSdksToAccept);
    app.write(
      Object.fromEntries(
        documents.map((document) => [`${index}/json/${document.id}.json`, document]),
      ),
    );
    await build({
      lexicons: app.path(`${index}/json`),
      out: app.path(`${index}/ts`),
      pretty: false,
    }).catch((error) =>
      failures.push(`${error.message.slice(0, 200)} in ${JSON.stringify(documents)}`),
    );
  }
  const files = sets.flatMap((_, index) =>
    app.list(`${index}/ts`).map((name) => app.path(`${index}/ts/${name}`)),
  );
  const settings = {
    strict: true,
    skipLibCheck: true,
    types: [],
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
  };
  for (const { file, start, messageText } of ts.getPreEmitDiagnostics(
    ts.createProgram(files, settings),
  )) {
    failures.push(
      `${ts.flattenDiagnosticMessageText(messageText, " ")} at ${file?.text.slice(start, start + 100)}`,
    );
  }
  expect(failures).toEqual([]);
});
