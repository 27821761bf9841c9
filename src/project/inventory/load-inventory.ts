import { UsageError } from "../../common/errors.js";
import { LexiconFolder } from "../../disk/lexicon-folder.js";
import { toDisplayPath } from "../../disk/paths.js";
import { tryStat } from "../../disk/tracked-fs.js";
import { isCompilerMissing } from "../is-compiler-missing.js";
import { readLastBuild } from "../last-build-record.js";
import type { Project } from "../project.js";
import { Inventory } from "./inventory.js";

/**
 * Loads the inventory for a command that works from JSON, and so must not need the compiler. The sources are
 * parsed only if they decide who owns a lexicon, so `getRole` may not distinguish built files from left-over ones.
 */
export async function loadInventory(project: Project): Promise<Inventory> {
  const folder = new LexiconFolder(project.folder);
  const { ownedPatterns, cliPatterns } = project;
  const needsSources = [ownedPatterns, cliPatterns].some((patterns) =>
    patterns?.prefixes.some(
      (nsid) => patterns.isPrefix(nsid) && !ownedPatterns?.matches(nsid) && folder.findByNsid(nsid),
    ),
  );
  return new Inventory(project, needsSources ? await readSourceNsids(project) : new Set(), folder);
}

/**
 * Like `loadInventory`, but the folder must exist.
 * @param flag The flag that the error suggests for naming another folder.
 */
export function requireInventory(project: Project, flag = "--lexicons"): Promise<Inventory> {
  if (tryStat(project.folder)?.isDirectory()) return loadInventory(project);
  throw new UsageError(
    `There is no folder ${toDisplayPath(project.folder)}. Compile first, or name it with ${flag}.`,
  );
}

async function readSourceNsids(project: Project): Promise<Set<string>> {
  if (!project.layout) return new Set();
  try {
    const { readDeclarations } = await import("../sources/read-declarations.js");
    return (await readDeclarations(project.layout)).declarations.emitted;
  } catch (error) {
    if (!isCompilerMissing(error)) throw error;
    return new Set(readLastBuild(project)?.documents.keys());
  }
}
