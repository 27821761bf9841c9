import { readIfPresent } from "../../disk/files.js";
import type { Write } from "../../disk/write/plan.js";
import { dependenciesOf } from "../../lexicon/mentions.js";
import { missingLexicons } from "../../library/hints/index.js";
import { Inventory } from "../../project/inventory/inventory.js";
import { isGeneratedExternals } from "../../project/sources/generated-externals.js";
import { prepareBuild } from "../compile/build-inputs.js";
import { compilerOptionsFor } from "../compile/compilation.js";
import { compileQuietly } from "../compile/current.js";
import { readExternals } from "../compile/externals/read-externals.js";
import type { BuildRequest } from "../compile/request.js";
import { generatedStubsIn, isDeclaredBy, withoutStubs } from "../import/stubs-file.js";

/** Compiles the sources only to learn what they define, and which lexicons they miss. */
export async function readSources(
  request: BuildRequest,
): Promise<{ inventory: Inventory; missing: string[] }> {
  const { groundwork: inputs, program, documents } = await compileQuietly(request);
  return {
    inventory: inputs.inventory,
    missing: [...missingLexicons(program), ...documents.flatMap(dependenciesOf)],
  };
}

/**
 * Yields the source changes that newly pulled lexicons require. First it removes the stubs that `import` wrote for
 * them, which would hide their real kinds. Once those are written, it updates externals.tsp, so that the editor
 * sees the new lexicons at once.
 */
export async function* refreshSources(
  request: BuildRequest,
  sourceNsids: ReadonlySet<string>,
): AsyncGenerator<Write[]> {
  if (
    request.usualFolder !== undefined ||
    !isGeneratedExternals(readIfPresent(request.layout.externals))
  )
    return;
  const inventory = new Inventory(request, sourceNsids);
  const vendored = inventory.folder.files.filter((file) => !inventory.isUsersFile(file));
  const isDeclared = isDeclaredBy(readExternals(vendored).externals);
  yield [...generatedStubsIn(request.layout.sources)].map(([path, text]) => ({
    path,
    content: withoutStubs(text, isDeclared),
  }));

  const { options } = await compilerOptionsFor(request);
  const {
    generated: externalsPath,
    externals,
    notices: diagnostics,
  } = await prepareBuild(request, options.additionalImports ?? []);
  const isComplete = !diagnostics.some(({ code }) => code === "broken-own-lexicon");
  if (externalsPath && isComplete) yield [{ path: externalsPath, content: externals }];
}
