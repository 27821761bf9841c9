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
  const { groundwork, program, documents } = await compileQuietly(request);
  return {
    inventory: groundwork.inventory,
    missing: [...missingLexicons(program), ...documents.flatMap(dependenciesOf)],
  };
}

/**
 * The sources that new lexicons change: the stubs that `import` wrote for them, which would hide
 * their real kinds, and then externals.tsp, so that the editor knows them at once.
 */
export async function* refreshSources(
  request: BuildRequest,
  defined: ReadonlySet<string>,
): AsyncGenerator<Write[]> {
  if (
    request.usualFolder !== undefined ||
    !isGeneratedExternals(readIfPresent(request.layout.externals))
  )
    return;
  const inventory = new Inventory(request, defined);
  const vendored = inventory.folder.files.filter((file) => !inventory.isUsersFile(file));
  const isDeclared = isDeclaredBy(readExternals(vendored).externals);
  yield [...generatedStubsIn(request.layout.sources)].map(([path, text]) => ({
    path,
    content: withoutStubs(text, isDeclared),
  }));

  const { options } = await compilerOptionsFor(request);
  const { generated, externals, notices } = await prepareBuild(
    request,
    options.additionalImports ?? [],
  );
  const isWhole = !notices.some(({ code }) => code === "broken-own-lexicon");
  if (generated && isWhole) yield [{ path: generated, content: externals }];
}
