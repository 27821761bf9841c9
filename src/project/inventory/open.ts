import { UsageError } from "../../common/errors.js";
import { statOf } from "../../disk/files.js";
import { LexiconFolder } from "../../disk/lexicon-folder.js";
import { shownPath } from "../../disk/read.js";
import { readLastBuild } from "../last-build.js";
import { isCompilerMissing } from "../own-package.js";
import type { Project } from "../project.js";
import { Inventory } from "./inventory.js";

/**
 * The inventory, for a command that works from JSON and so must not need the compiler. It asks the
 * sources only where they decide whose a lexicon is, so its roles do not tell built from left over.
 */
export async function takeInventory(project: Project): Promise<Inventory> {
  const folder = new LexiconFolder(project.folder);
  const { claimed, given } = project;
  const isInDoubt = [claimed, given].some((patterns) =>
    patterns?.prefixes.some(
      (nsid) => patterns.isPrefix(nsid) && !claimed?.owns(nsid) && folder.homeOf(nsid),
    ),
  );
  return new Inventory(project, isInDoubt ? await definedIn(project) : new Set(), folder);
}

/** @param flag What names another folder. */
export function openInventory(project: Project, flag = "--lexicons"): Promise<Inventory> {
  if (statOf(project.folder)?.isDirectory()) return takeInventory(project);
  throw new UsageError(
    `There is no folder ${shownPath(project.folder)}. Compile first, or name it with ${flag}.`,
  );
}

async function definedIn(project: Project): Promise<Set<string>> {
  if (!project.layout) return new Set();
  try {
    const { readDeclarations } = await import("../sources/read-declarations.js");
    return (await readDeclarations(project.layout)).declared.emitted;
  } catch (error) {
    if (!isCompilerMissing(error)) throw error;
    return new Set(readLastBuild(project)?.documents.keys());
  }
}
