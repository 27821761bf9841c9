import { readIfPresent } from "../../disk/tracked-fs.js";
import type { FileWrite } from "../../disk/write/write-plan.js";
import { getLexiconDependencies } from "../../lexicon/dependencies.js";
import { findMissingLexicons } from "../../library/error-hints/add-hints.js";
import { Inventory } from "../../project/inventory/inventory.js";
import { isGeneratedExternals } from "../../project/sources/is-generated-externals.js";
import { readBuildInputs } from "../compile/build-inputs.js";
import type { BuildRequest } from "../compile/build-request.js";
import { readExternals } from "../compile/externals/read-externals.js";
import { compileInMemory } from "../compile/program/compile-in-memory.js";
import { resolveBuildOptions } from "../compile/program/run-compiler.js";
import { createDeclaredTest, readGeneratedStubs, removeStubs } from "../import/stubs-file.js";

/** Compiles the sources only to learn what they define, and which lexicons they miss. */
export async function scanSources(
  request: BuildRequest,
): Promise<{ inventory: Inventory; missing: string[] }> {
  const { inputs, program, documents } = await compileInMemory(request);
  return {
    inventory: inputs.inventory,
    missing: [...findMissingLexicons(program), ...documents.flatMap(getLexiconDependencies)],
  };
}

/**
 * Yields the source changes that newly pulled lexicons require. First it removes the stubs that `import` wrote for
 * them, which would hide their real kinds. Once those are written, it updates externals.tsp, so that the editor
 * sees the new lexicons at once.
 */
export async function* planSourceUpdates(
  request: BuildRequest,
  sourceNsids: ReadonlySet<string>,
): AsyncGenerator<FileWrite[]> {
  if (
    request.overriddenFolder !== undefined ||
    !isGeneratedExternals(readIfPresent(request.layout.externals))
  )
    return;
  const inventory = new Inventory(request, sourceNsids);
  const vendored = inventory.folder.files.filter((file) => !inventory.isOwnedFile(file));
  const isDeclared = createDeclaredTest(readExternals(vendored).externals);
  yield [...readGeneratedStubs(request.layout.sources)].map(([path, text]) => ({
    path,
    content: removeStubs(text, isDeclared),
  }));

  const { options } = await resolveBuildOptions(request);
  const {
    externalsPath,
    externalsText: externals,
    diagnostics,
  } = await readBuildInputs(request, options.additionalImports ?? []);
  const isComplete = !diagnostics.some(({ code }) => code === "broken-own-lexicon");
  if (externalsPath && isComplete) yield [{ path: externalsPath, content: externals }];
}
