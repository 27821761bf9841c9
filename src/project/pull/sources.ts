import { readIfPresent } from "../../disk/files.js";
import { LexiconFolder } from "../../disk/lexicon-folder.js";
import { getLowered } from "../../emitter/lower.js";
import { STUBS_FILE, STUBS_MARK } from "../../importer/convert.js";
import { dependenciesOf } from "../../lexicon/mentions.js";
import { idOf } from "../../lexicon/reading/collect.js";
import { missingLexicons } from "../../library/hints/index.js";
import { compilerOptionsFor } from "../compile/compilation.js";
import { isGenerated } from "../compile/externals-file.js";
import { prepareBuild } from "../compile/groundwork.js";
import { compileProject } from "../compile/plan.js";
import { readExternals } from "../compile/read-externals.js";
import type { BuildRequest } from "../compile/request.js";
import { declarationsIn } from "../compile/sources.js";
import { isDeclaredBy, withoutStubs } from "../setup/stubs-file.js";

/** Compiles the sources only to learn what they define, and which lexicons they miss. */
export async function readSources(
  request: BuildRequest,
): Promise<{ emitted: Set<string>; missing: string[] }> {
  const { options } = await compilerOptionsFor(request);
  const groundwork = await prepareBuild(request, options.additionalImports ?? []);
  const program = await compileProject(request.layout, groundwork, {
    ...options,
    emit: [],
    linterRuleSet: undefined,
  });
  const documents = getLowered(program)?.documents ?? [];
  return {
    emitted: declarationsIn(groundwork.scripts).emitted,
    missing: [...missingLexicons(program), ...documents.flatMap(dependenciesOf)],
  };
}

/**
 * The sources that new lexicons change, by path: externals.tsp, so that the editor knows them at
 * once, and the stubs that `import` wrote for them, which would hide their real kinds.
 */
export async function* refreshSources(request: BuildRequest): AsyncGenerator<Map<string, string>> {
  const path = `${request.layout.sources}/${STUBS_FILE}`;
  const stubs = readIfPresent(path);
  const vendored = new LexiconFolder(request.folder).files.filter(
    (file) => !request.patterns.owns(idOf(file) ?? ""),
  );
  if (stubs?.startsWith(STUBS_MARK) && isGenerated(readIfPresent(request.layout.externals))) {
    yield new Map([[path, withoutStubs(stubs, isDeclaredBy(readExternals(vendored).externals))]]);
  }
  const { options } = await compilerOptionsFor(request);
  const { generated, externals } = await prepareBuild(request, options.additionalImports ?? []);
  if (generated) yield new Map([[generated, externals]]);
}
