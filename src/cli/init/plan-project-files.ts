import { UserError } from "../../common/errors.js";
import { pluralize } from "../../common/text.js";
import type { JsonFile } from "../../disk/json-files.js";
import { toDisplayPath } from "../../disk/paths.js";
import { tryStat } from "../../disk/tracked-fs.js";
import type { WritePlan } from "../../disk/write/write-plan.js";
import { NsidPatterns } from "../../lexicon/nsid-patterns.js";
import { getLexiconId } from "../../lexicon/parsing/collect-documents.js";
import { isNsid } from "../../lexicon/refs.js";
import { CONFIG_NAME } from "../../library/library-names.js";
import { realPath, type ProjectLayout } from "../../project/file-layout.js";
import { splitLexicons } from "../../project/inventory/project-lexicons.js";
import { resolveProject, withBuildScriptPatterns, type Project } from "../../project/project.js";
import { getOutputFolders } from "../../project/tspconfig.js";
import { planAdoption, type AdoptionPlan } from "../../workflows/import/adopt-json-as-sources.js";
import {
  getAdoptedFiles,
  planAcceptedLint,
  planSources,
  updateHandwrittenList,
} from "../../workflows/init/plan-sources.js";
import { getOwnConfiguration, planConfiguration } from "../../workflows/init/plan-tspconfig.js";
import {
  describeNamespacesFound,
  scanProject,
  type ProjectScan,
} from "../../workflows/init/scan-project.js";
import { showConversionProgress } from "../terminal/import-report.js";
import { printNote } from "../terminal/output.js";
import { canPrompt, confirm } from "../terminal/prompts.js";

export interface ProjectFiles {
  plan: WritePlan;
  survey: ProjectScan;
  adoption?: AdoptionPlan;
}

/** Plans a project's sources and configuration. This is the part of `init` that needs the compiler. */
export async function planProjectFiles(
  layout: ProjectLayout,
  requested: NsidPatterns,
  folder: string,
  shouldImport: boolean,
): Promise<ProjectFiles> {
  const config = getOwnConfiguration(layout);
  const previous = withBuildScriptPatterns(resolveProject({ ...layout, config }, {}));
  const survey = await scanWithNamespaces(previous, layout, requested, folder);
  const { inventory } = survey;
  const isRequested = (file: JsonFile): boolean => requested.matches(getLexiconId(file) ?? "");
  if (shouldImport && !survey.owned.some(isRequested)) {
    throw new UserError(
      `Nothing was written: no lexicon in ${toDisplayPath(folder)} matches ${requested}. ${describeNamespacesFound(survey)}`,
    );
  }
  const candidates = survey.withoutSource.filter((file) =>
    inventory.fileMatches(file, (nsid) => requested.matches(nsid)),
  );
  const adoption =
    shouldImport || (await offerImport(candidates.filter(isRequested).length, folder))
      ? await planAdoption(survey, candidates, showConversionProgress)
      : undefined;

  const isFolderConfigured = config && getOutputFolders(config, layout.root).named === folder;
  const [path, content] = planConfiguration(layout, {
    folder: isFolderConfigured ? undefined : folder,
    namespaces: inventory.project.ownedPatterns?.entries,
    handwritten: listHandwritten(survey, adoption, previous),
  });
  // If the linter is only now being enabled, the findings in existing lexicons are accepted.
  const existing = config?.values.linter
    ? []
    : splitLexicons(inventory, (nsid) => inventory.owns(nsid)).owned;
  const preexisting = new Map(
    [...existing, ...(adoption?.converted ?? [])].map((document) => [document.id, document]),
  );
  const writes = [
    ...planSources(survey, adoption),
    { path, content, isUserFile: true },
    ...planAcceptedLint({ ...survey, layout: { ...layout, config } }, [...preexisting.values()]),
  ];
  return {
    plan: { root: layout.root, writes, upToDate: getAdoptedFiles(inventory, adoption) },
    survey,
    adoption,
  };
}

/** Scans the project with the requested namespaces, plus any previous ones that still have lexicons. */
async function scanWithNamespaces(
  previous: Project,
  layout: ProjectLayout,
  requested: NsidPatterns,
  folder: string,
): Promise<ProjectScan> {
  const scan = (ownedPatterns: NsidPatterns): Promise<ProjectScan> =>
    scanProject({ ...previous, layout, folder, ownedPatterns });
  const survey = await scan(requested);
  const { inventory } = survey;
  const nsids = [
    ...inventory.sourceNsids,
    ...inventory.folder.files.flatMap((file) => inventory.getNsid(file) ?? []),
  ];
  const kept = (previous.ownedPatterns?.entries ?? []).filter((pattern) => {
    const patterns = new NsidPatterns([pattern]);
    const isInUse = (nsid: string): boolean =>
      patterns.matches(nsid) || (patterns.isPrefix(nsid) && inventory.sourceNsids.has(nsid));
    return (
      !requested.entries.includes(pattern) &&
      nsids.some((nsid) => isInUse(nsid) && !requested.matches(nsid))
    );
  });
  if (kept.length === 0) return survey;
  printNote(
    `${kept.join(" ")} stays among your namespaces, since it has lexicons. To give it up, edit ${CONFIG_NAME}.`,
  );
  return scan(new NsidPatterns([...kept, ...requested.entries]));
}

async function offerImport(lexiconCount: number, folder: string): Promise<boolean> {
  if (lexiconCount === 0) return false;
  const found = `Found ${pluralize(lexiconCount, "lexicon")} of yours in ${toDisplayPath(folder)}`;
  if (canPrompt() && (await confirm(`${found}. Convert to TypeSpec?`))) return true;
  printNote(`${found} with no source. To import as TypeSpec, run tsp-lexicon init --import.`);
  return false;
}

/** Lists the JSON that no build of this project can have produced. It is handwritten, and must never be pruned. */
function listHandwritten(
  survey: ProjectScan,
  adoption: AdoptionPlan | undefined,
  previous: Project,
): string[] {
  const { inventory, withoutSource, layout } = survey;
  const configured = previous.options.handwritten ?? [];
  if (adoption) return updateHandwrittenList(configured, survey, adoption);
  const wasBuiltHere =
    tryStat(layout.entry) && realPath(previous.folder) === realPath(inventory.folder.path);
  const found = withoutSource
    .map((file) => inventory.getNsid(file))
    .filter(isNsid)
    .filter(
      (nsid) =>
        !inventory.isHandwritten(nsid) && !(wasBuiltHere && previous.ownedPatterns?.matches(nsid)),
    );
  return [...new Set([...configured, ...found])];
}
