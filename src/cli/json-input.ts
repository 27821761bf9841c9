import type { Inventory } from "../project/inventory/inventory.js";
import { Lexicons } from "../project/inventory/lexicons.js";
import { openInventory } from "../project/inventory/open.js";
import { openProject, type Project } from "../project/project.js";
import type { Arguments } from "../project/scripts.js";
import { whyMaybeStale } from "../workflows/compile/staleness/quick-check.js";
import { warn } from "./terminal/output.js";

export function warnIfStale(inventory: Inventory): void {
  const reason = whyMaybeStale(inventory);
  if (reason) warn(reason);
}

export async function openJson(project: Project): Promise<Inventory> {
  const inventory = await openInventory(project);
  warnIfStale(inventory);
  return inventory;
}

export async function openLexicons(args: Arguments, namedRef?: string): Promise<Lexicons> {
  return new Lexicons(await openJson(openProject(args)), warn, namedRef ? [namedRef] : []);
}
