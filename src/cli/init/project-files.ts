import { UserError } from "../../common/errors.js";
import { count } from "../../common/text.js";
import { statOf } from "../../disk/files.js";
import { shownPath, type JsonFile } from "../../disk/read.js";
import type { WritePlan } from "../../disk/write/plan.js";
import { Patterns } from "../../lexicon/patterns.js";
import { idOf } from "../../lexicon/reading/collect.js";
import { isNsid } from "../../lexicon/refs.js";
import { CONFIG_NAME } from "../../library/names.js";
import { outputFoldersIn } from "../../project/configuration.js";
import { splitLexicons } from "../../project/inventory/lexicons.js";
import { realPath, type Layout } from "../../project/layout.js";
import { describeProject, withScriptedPatterns, type Project } from "../../project/project.js";
import { planAdoption, type Adoption } from "../../workflows/import/adoption.js";
import { ownConfiguration, planConfiguration } from "../../workflows/init/configure.js";
import {
  adoptedFiles,
  planAcceptedLint,
  planSources,
  stillHandwritten,
} from "../../workflows/init/scaffold.js";
import {
  describeNamespacesFound,
  surveyProject,
  type Survey,
} from "../../workflows/init/survey.js";
import { showConversionProgress } from "../terminal/conversion-report.js";
import { note } from "../terminal/output.js";
import { canAsk, confirm } from "../terminal/prompts.js";

export interface ProjectFiles {
  plan: WritePlan;
  survey: Survey;
  adoption?: Adoption;
}

/** Plans a project's sources and configuration. This is the part of `init` that needs the compiler. */
export async function planProjectFiles(
  layout: Layout,
  requested: Patterns,
  folder: string,
  shouldImport: boolean,
): Promise<ProjectFiles> {
  const config = ownConfiguration(layout);
  const previous = withScriptedPatterns(describeProject({ ...layout, config }, {}));
  const survey = await scanWithNamespaces(previous, layout, requested, folder);
  const { inventory } = survey;
  const isRequested = (file: JsonFile): boolean => requested.owns(idOf(file) ?? "");
  if (shouldImport && !survey.owned.some(isRequested)) {
    throw new UserError(
      `Nothing was written: no lexicon in ${shownPath(folder)} matches ${requested}. ${describeNamespacesFound(survey)}`,
    );
  }
  const candidates = survey.sourceless.filter((file) =>
    inventory.matches(file, (nsid) => requested.owns(nsid)),
  );
  const adoption =
    shouldImport || (await offerImport(candidates.filter(isRequested).length, folder))
      ? await planAdoption(survey, candidates, showConversionProgress)
      : undefined;

  const isFolderConfigured = config && outputFoldersIn(config, layout.root).named === folder;
  const [path, content] = planConfiguration(layout, {
    folder: isFolderConfigured ? undefined : folder,
    namespaces: inventory.project.claimed?.written,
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
    plan: { root: layout.root, writes, upToDate: adoptedFiles(inventory, adoption) },
    survey,
    adoption,
  };
}

/** Scans the project with the requested namespaces, plus any previous ones that still have lexicons. */
async function scanWithNamespaces(
  previous: Project,
  layout: Layout,
  requested: Patterns,
  folder: string,
): Promise<Survey> {
  const scan = (ownedPatterns: Patterns): Promise<Survey> =>
    surveyProject({ ...previous, layout, folder, claimed: ownedPatterns });
  const survey = await scan(requested);
  const { inventory } = survey;
  const nsids = [
    ...inventory.defined,
    ...inventory.folder.files.flatMap((file) => inventory.nsidOf(file) ?? []),
  ];
  const kept = (previous.claimed?.written ?? []).filter((pattern) => {
    const patterns = new Patterns([pattern]);
    const isInUse = (nsid: string): boolean =>
      patterns.owns(nsid) || (patterns.isPrefix(nsid) && inventory.defined.has(nsid));
    return (
      !requested.written.includes(pattern) &&
      nsids.some((nsid) => isInUse(nsid) && !requested.owns(nsid))
    );
  });
  if (kept.length === 0) return survey;
  note(
    `${kept.join(" ")} stays among your namespaces, since it has lexicons. To give it up, edit ${CONFIG_NAME}.`,
  );
  return scan(new Patterns([...kept, ...requested.written]));
}

async function offerImport(lexiconCount: number, folder: string): Promise<boolean> {
  if (lexiconCount === 0) return false;
  const found = `Found ${count(lexiconCount, "lexicon")} of yours in ${shownPath(folder)}`;
  if (canAsk() && (await confirm(`${found}. Convert to TypeSpec?`))) return true;
  note(`${found} with no source. To import as TypeSpec, run tsp-lexicon init --import.`);
  return false;
}

/** Lists the JSON that no build of this project can have produced. It is handwritten, and must never be pruned. */
function listHandwritten(
  survey: Survey,
  adoption: Adoption | undefined,
  previous: Project,
): string[] {
  const { inventory, sourceless: withoutSource, layout } = survey;
  const configured = previous.options.handwritten ?? [];
  if (adoption) return stillHandwritten(configured, survey, adoption);
  const wasBuiltHere =
    statOf(layout.entry) && realPath(previous.folder) === realPath(inventory.folder.path);
  const found = withoutSource
    .map((file) => inventory.nsidOf(file))
    .filter(isNsid)
    .filter(
      (nsid) => !inventory.isHandwritten(nsid) && !(wasBuiltHere && previous.claimed?.owns(nsid)),
    );
  return [...new Set([...configured, ...found])];
}
