import type { ProjectArgs } from "../project/build-script-args.js";
import { describeIgnoredConfig } from "../project/file-layout.js";
import type { Inventory } from "../project/inventory/inventory.js";
import { requireInventory } from "../project/inventory/load-inventory.js";
import { ProjectLexicons } from "../project/inventory/project-lexicons.js";
import { openProject, type Project } from "../project/project.js";
import { describePossibleStaleness } from "../workflows/compile/staleness/check-without-compiling.js";
import { printNote, printWarning } from "./terminal/output.js";

export function warnIfStale(inventory: Inventory): void {
  const ignoredConfig = describeIgnoredConfig(inventory.project.layout);
  if (ignoredConfig) printNote(ignoredConfig);
  const reason = describePossibleStaleness(inventory);
  if (reason) printWarning(reason);
}

export async function openInventoryAndWarnIfStale(project: Project): Promise<Inventory> {
  const inventory = await requireInventory(project);
  warnIfStale(inventory);
  return inventory;
}

export async function openLexicons(args: ProjectArgs, namedRef?: string): Promise<ProjectLexicons> {
  return new ProjectLexicons(
    await openInventoryAndWarnIfStale(openProject(args)),
    printWarning,
    namedRef ? [namedRef] : [],
  );
}
