import { Failure } from "../../common/failure.js";
import { count } from "../../common/text.js";
import { statOf } from "../../disk/files.js";
import { shownPath } from "../../disk/read.js";
import type { Patterns } from "../../lexicon/patterns.js";
import { idOf } from "../../lexicon/reading/collect.js";
import { isNsid } from "../../lexicon/refs.js";
import { outputFoldersIn } from "../../project/configuration.js";
import type { Layout } from "../../project/layout.js";
import { readLocalLexicons } from "../../project/local-lexicons.js";
import { describeProject } from "../../project/project.js";
import { planAdoption, type Adoption } from "../../project/setup/adoption.js";
import { ownConfiguration, planConfiguration } from "../../project/setup/configure.js";
import {
  describeNamespacesFound,
  takeInventory,
  type Inventory,
} from "../../project/setup/inventory.js";
import { planAcceptedLint, planSources, stillHandwritten } from "../../project/setup/scaffold.js";
import { showConversionProgress } from "../terminal/conversion-report.js";
import { note } from "../terminal/output.js";
import { canAsk, confirm } from "../terminal/prompts.js";

export interface ProjectFiles {
  files: Map<string, string>;
  inventory: Inventory;
  adoption?: Adoption;
}

/** The sources and the configuration of a project, by path. This is the part of `init` that needs the compiler. */
export async function planProjectFiles(
  layout: Layout,
  patterns: Patterns,
  folder: string,
  wantsImport: boolean,
): Promise<ProjectFiles> {
  const inventory = await takeInventory(layout, patterns, folder);
  if (wantsImport && !inventory.owned.some((file) => patterns.owns(idOf(file) ?? ""))) {
    throw new Failure(
      `Nothing was written: no lexicon in ${shownPath(folder)} matches ${patterns}. ${describeNamespacesFound(inventory)}`,
    );
  }
  const adoption =
    wantsImport || (await offerImport(inventory))
      ? await planAdoption(inventory, inventory.sourceless, showConversionProgress)
      : undefined;

  const current = describeProject(layout, {});
  const config = ownConfiguration(layout);
  const isNamed = config && outputFoldersIn(config, layout.root).named === folder;
  const description = {
    folder: isNamed ? undefined : folder,
    namespaces: patterns.written,
    handwritten: handwrittenAfter(
      inventory,
      adoption,
      config ? (current.options.handwritten ?? []) : [],
    ),
  };
  // With the linter new, all that the project has is old work.
  const existing = config?.values.linter ? [] : readLocalLexicons(inventory.folder, patterns).owned;
  const old = new Map(
    [...existing, ...(adoption?.converted ?? [])].map((document) => [document.id, document]),
  );
  const files = new Map([
    ...planSources(inventory, adoption),
    planConfiguration(layout, description),
    ...planAcceptedLint({ ...inventory, layout: { ...layout, config } }, [...old.values()]),
  ]);
  return { files, inventory, adoption };
}

async function offerImport({ sourceless, folder, patterns }: Inventory): Promise<boolean> {
  const number = sourceless.filter((file) => patterns.owns(idOf(file) ?? "")).length;
  if (number === 0) return false;
  const found = `Found ${count(number, "lexicon")} of yours in ${shownPath(folder.path)}`;
  if (canAsk() && (await confirm(`${found}. Convert to TypeSpec?`))) return true;
  note(`${found} with no source. To import as TypeSpec, run tsp-lexicon init --import.`);
  return false;
}

/** JSON that is older than the first source was written by hand, and must never be pruned. */
function handwrittenAfter(
  inventory: Inventory,
  adoption: Adoption | undefined,
  listed: string[],
): string[] {
  if (adoption) return stillHandwritten(listed, inventory, adoption);
  if (statOf(inventory.layout.entry)) return listed;
  return [...new Set([...listed, ...inventory.sourceless.map(idOf).filter(isNsid)])];
}
