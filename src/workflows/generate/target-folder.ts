import { basename, join, relative, sep } from "node:path";
import { UsageError, UserError } from "../../common/errors.js";
import type { TargetName } from "../../common/generator-target-options.js";
import { minifyJson } from "../../common/json.js";
import { formatTruncatedList, toUnixNewlines } from "../../common/text.js";
import { digestIgnoringFormatting } from "../../disk/digest.js";
import { isOutside, toDisplayPath } from "../../disk/paths.js";
import {
  listFilesWithRealPaths,
  readIfPresent,
  resolveLinksIfExists,
  tryStat,
} from "../../disk/tracked-fs.js";
import { applyWritePlan } from "../../disk/write/index.js";
import type { LostEdit } from "../../disk/write/write-plan.js";
import { getGeneratedMarker, type GeneratedFiles } from "../../generators/generator.js";
import { TARGETS } from "../../generators/targets.js";

/** The changes that would bring one target's folder up to date. */
export interface TargetPlan {
  target: TargetName;
  folder: string;
  fileCount: number;
  writes: Map<string, string>;
  deletions: string[];
  /** The text of each file that is known to be generated output, current or earlier. */
  upToDate: Map<string, string>;
  /** What is lost from each file that someone has edited. */
  losses: Map<string, LostEdit>;
  /** Changes to generated types that the user's code must adapt to. */
  apiChanges: string[];
}

export function hasGeneratedMarker(target: TargetName, name: string, text: string): boolean {
  return text.toLowerCase().includes(getGeneratedMarker(target, name).toLowerCase());
}

/** Lists the files that the target generated, except those that are symlinked from outside the folder. */
export function listGeneratedFiles(
  target: TargetName,
  folder: string,
  filter: (name: string) => boolean = () => true,
): { path: string; name: string; text: string }[] {
  const realFolder = resolveLinksIfExists(folder);
  return listFilesWithRealPaths(folder, "").flatMap(({ path, realPath: real }) => {
    const name = relative(folder, path).replaceAll(sep, "/");
    const isCandidate =
      filter(name) && TARGETS[target].extensions.some((each) => name.endsWith(each));
    const text =
      isCandidate && !isOutside(relative(realFolder, real)) ? readIfPresent(path) : undefined;
    return text !== undefined && hasGeneratedMarker(target, name, text) ? { path, name, text } : [];
  });
}

export type IsSameOutput = (path: string, existing: string, generated: string) => boolean;

/**
 * A file that was only reformatted counts as up to date. Otherwise the formatter and the generator would undo each
 * other.
 */
export async function loadOutputComparer(target: TargetName): Promise<IsSameOutput> {
  const getMeaning = await TARGETS[target].loadNormalizer?.();
  return (path, existing, generated) =>
    existing === generated ||
    digestIgnoringFormatting(path, existing) === digestIgnoringFormatting(path, generated) ||
    (path.endsWith(".json") && minifyJson(existing) === minifyJson(generated)) ||
    (!!getMeaning && path.endsWith(".md") && getMeaning(existing) === getMeaning(generated));
}

/** A file is replaced or deleted only if it has the generated-file marker for this target and for its own path. */
export function planTargetFolder(
  target: TargetName,
  folder: string,
  files: GeneratedFiles,
  isSame: IsSameOutput,
): TargetPlan {
  if (tryStat(folder)?.isFile())
    throw new UsageError(`${toDisplayPath(folder)} is a file, and ${target} needs a folder.`);

  const writes = new Map<string, string>();
  const upToDate = new Map<string, string>();
  const notGenerated: string[] = [];
  for (const [name, content] of files) {
    const path = join(folder, name);
    const existing = toUnixNewlines(readIfPresent(path) ?? "");
    if (
      existing === content ||
      (hasGeneratedMarker(target, name, existing) && isSame(path, existing, content))
    ) {
      upToDate.set(path, existing);
      continue;
    }
    if (tryStat(path) && !hasGeneratedMarker(target, name, existing))
      notGenerated.push(toDisplayPath(path));
    writes.set(path, content);
  }
  if (notGenerated.length > 0) {
    throw new UserError(
      `${target} would overwrite ${formatTruncatedList(notGenerated)}, which it did not generate. Move that, or choose another folder. Nothing was generated.`,
    );
  }

  // Where the file system ignores case, a file with an old spelling may be one that is still generated.
  const namesByLowerCase = new Map([...files.keys()].map((name) => [name.toLowerCase(), name]));
  const deletions: string[] = [];
  for (const { path, name } of listGeneratedFiles(target, folder, (each) => !files.has(each))) {
    const newName = namesByLowerCase.get(name.toLowerCase());
    if (newName === undefined || !isSameFile(path, join(folder, newName))) deletions.push(path);
    else if (basename(name) !== basename(newName))
      writes.set(join(folder, newName), files.get(newName) ?? "");
  }
  return {
    target,
    folder,
    fileCount: files.size,
    writes,
    deletions,
    upToDate,
    losses: new Map(),
    apiChanges: [],
  };
}

function isSameFile(a: string, b: string): boolean {
  return resolveLinksIfExists(a) === resolveLinksIfExists(b);
}

/** Writes all targets as one plan, so that if one cannot be written, the others stay as they were. */
export function applyTargetPlans(
  root: string,
  plans: TargetPlan[],
  log: (message: string) => void,
): void {
  applyWritePlan(
    {
      root,
      writes: plans.flatMap(({ writes, folder, losses }) =>
        [...writes].map(([path, content]) => ({
          path,
          content,
          within: folder,
          loss: losses.get(path),
        })),
      ),
      deletions: plans.flatMap(({ deletions, folder, losses }) =>
        deletions.map((path) => ({ path, within: folder, loss: losses.get(path) })),
      ),
      upToDate: plans.flatMap(({ upToDate }) =>
        [...upToDate].map(([path, content]) => ({ path, content })),
      ),
    },
    log,
  );
}
