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

/** The sources and the configuration of a project. This is the part of `init` that needs the compiler. */
export async function planProjectFiles(
  layout: Layout,
  asked: Patterns,
  folder: string,
  wantsImport: boolean,
): Promise<ProjectFiles> {
  const config = ownConfiguration(layout);
  const earlier = withScriptedPatterns(describeProject({ ...layout, config }, {}));
  const survey = await surveyWithNamespaces(earlier, layout, asked, folder);
  const { inventory } = survey;
  const isAsked = (file: JsonFile): boolean => asked.owns(idOf(file) ?? "");
  if (wantsImport && !survey.owned.some(isAsked)) {
    throw new UserError(
      `Nothing was written: no lexicon in ${shownPath(folder)} matches ${asked}. ${describeNamespacesFound(survey)}`,
    );
  }
  const candidates = survey.sourceless.filter((file) =>
    inventory.matches(file, (nsid) => asked.owns(nsid)),
  );
  const adoption =
    wantsImport || (await offerImport(candidates.filter(isAsked).length, folder))
      ? await planAdoption(survey, candidates, showConversionProgress)
      : undefined;

  const isNamed = config && outputFoldersIn(config, layout.root).named === folder;
  const [path, content] = planConfiguration(layout, {
    folder: isNamed ? undefined : folder,
    namespaces: inventory.project.claimed?.written,
    handwritten: handwrittenAfter(survey, adoption, earlier),
  });
  // With the linter new, all that the project has is old work.
  const existing = config?.values.linter
    ? []
    : splitLexicons(inventory, (nsid) => inventory.owns(nsid)).owned;
  const old = new Map(
    [...existing, ...(adoption?.converted ?? [])].map((document) => [document.id, document]),
  );
  const writes = [
    ...planSources(survey, adoption),
    { path, content, isUserFile: true },
    ...planAcceptedLint({ ...survey, layout: { ...layout, config } }, [...old.values()]),
  ];
  return {
    plan: { root: layout.root, writes, upToDate: adoptedFiles(inventory, adoption) },
    survey,
    adoption,
  };
}

/** With the namespaces that were asked for, and the earlier ones that have lexicons. */
async function surveyWithNamespaces(
  earlier: Project,
  layout: Layout,
  asked: Patterns,
  folder: string,
): Promise<Survey> {
  const surveyOf = (claimed: Patterns): Promise<Survey> =>
    surveyProject({ ...earlier, layout, folder, claimed });
  const survey = await surveyOf(asked);
  const { inventory } = survey;
  const all = [
    ...inventory.defined,
    ...inventory.folder.files.flatMap((file) => inventory.nsidOf(file) ?? []),
  ];
  const kept = (earlier.claimed?.written ?? []).filter((pattern) => {
    const patterns = new Patterns([pattern]);
    const isInUse = (nsid: string): boolean =>
      patterns.owns(nsid) || (patterns.isPrefix(nsid) && inventory.defined.has(nsid));
    return (
      !asked.written.includes(pattern) && all.some((nsid) => isInUse(nsid) && !asked.owns(nsid))
    );
  });
  if (kept.length === 0) return survey;
  note(
    `${kept.join(" ")} stays among your namespaces, since it has lexicons. To give it up, edit ${CONFIG_NAME}.`,
  );
  return surveyOf(new Patterns([...kept, ...asked.written]));
}

async function offerImport(number: number, folder: string): Promise<boolean> {
  if (number === 0) return false;
  const found = `Found ${count(number, "lexicon")} of yours in ${shownPath(folder)}`;
  if (canAsk() && (await confirm(`${found}. Convert to TypeSpec?`))) return true;
  note(`${found} with no source. To import as TypeSpec, run tsp-lexicon init --import.`);
  return false;
}

/** JSON that no build of this project can have left behind was written by hand, and must never be pruned. */
function handwrittenAfter(
  survey: Survey,
  adoption: Adoption | undefined,
  earlier: Project,
): string[] {
  const { inventory, sourceless, layout } = survey;
  const listed = earlier.options.handwritten ?? [];
  if (adoption) return stillHandwritten(listed, survey, adoption);
  const wasBuiltHere =
    statOf(layout.entry) && realPath(earlier.folder) === realPath(inventory.folder.path);
  const found = sourceless
    .map((file) => inventory.nsidOf(file))
    .filter(isNsid)
    .filter(
      (nsid) => !inventory.isHandwritten(nsid) && !(wasBuiltHere && earlier.claimed?.owns(nsid)),
    );
  return [...new Set([...listed, ...found])];
}
