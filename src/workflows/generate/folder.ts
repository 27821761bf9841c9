import { join, relative, sep } from "node:path";
import { UsageError, UserError } from "../../common/errors.js";
import { withoutLayout } from "../../common/json.js";
import type { TargetName } from "../../common/target-options.js";
import { listSome, withUnixLines } from "../../common/text.js";
import { digestOfText } from "../../disk/digest.js";
import { listRealFiles, readIfPresent, resolveExisting, statOf } from "../../disk/files.js";
import { isOutside, shownPath } from "../../disk/read.js";
import { applyWritePlan } from "../../disk/write/index.js";
import type { Loss } from "../../disk/write/plan.js";
import { markOf, type Files } from "../../generators/generator.js";
import { TARGETS } from "../../generators/targets.js";

/** The changes that would bring one target's folder up to date. */
export interface Refresh {
  target: TargetName;
  folder: string;
  files: number;
  writes: Map<string, string>;
  deletions: string[];
  /** The text of each file that is known to be generated output, current or earlier. */
  upToDate: Map<string, string>;
  /** What is lost from each file that someone has edited. */
  losses: Map<string, Loss>;
  /** Changes to generated types that the user's code must adapt to. */
  changes: string[];
}

export function isMarked(target: TargetName, name: string, text: string): boolean {
  return text.toLowerCase().includes(markOf(target, name).toLowerCase());
}

/** Lists the files that the target generated, except those that are symlinked from outside the folder. */
export function generatedFilesIn(
  target: TargetName,
  folder: string,
  filter: (name: string) => boolean = () => true,
): { path: string; name: string; text: string }[] {
  const realFolder = resolveExisting(folder);
  return listRealFiles(folder, "").flatMap(({ path, real }) => {
    const name = relative(folder, path).replaceAll(sep, "/");
    const isCandidate =
      filter(name) && TARGETS[target].extensions.some((each) => name.endsWith(each));
    const text =
      isCandidate && !isOutside(relative(realFolder, real)) ? readIfPresent(path) : undefined;
    return text !== undefined && isMarked(target, name, text) ? { path, name, text } : [];
  });
}

export type IsSameOutput = (path: string, existing: string, generated: string) => boolean;

/**
 * A file that was only reformatted counts as up to date. Otherwise the formatter and the generator would undo each
 * other.
 */
export async function comparerFor(target: TargetName): Promise<IsSameOutput> {
  const getMeaning = await TARGETS[target].loadMeaning?.();
  return (path, existing, generated) =>
    existing === generated ||
    digestOfText(path, existing) === digestOfText(path, generated) ||
    (path.endsWith(".json") && withoutLayout(existing) === withoutLayout(generated)) ||
    (!!getMeaning && path.endsWith(".md") && getMeaning(existing) === getMeaning(generated));
}

/** A file is replaced or deleted only if it has the generated-file marker for this target and for its own path. */
export function planRefresh(
  target: TargetName,
  folder: string,
  files: Files,
  isSame: IsSameOutput,
): Refresh {
  if (statOf(folder)?.isFile())
    throw new UsageError(`${shownPath(folder)} is a file, and ${target} needs a folder.`);

  const writes = new Map<string, string>();
  const upToDate = new Map<string, string>();
  const notGenerated: string[] = [];
  for (const [name, content] of files) {
    const path = join(folder, name);
    const existing = withUnixLines(readIfPresent(path) ?? "");
    if (
      existing === content ||
      (isMarked(target, name, existing) && isSame(path, existing, content))
    ) {
      upToDate.set(path, existing);
      continue;
    }
    if (statOf(path) && !isMarked(target, name, existing)) notGenerated.push(shownPath(path));
    writes.set(path, content);
  }
  if (notGenerated.length > 0) {
    throw new UserError(
      `${target} would overwrite ${listSome(notGenerated)}, which it did not generate. Move that, or choose another folder. Nothing was generated.`,
    );
  }

  const deletions = generatedFilesIn(target, folder, (name) => !files.has(name)).map(
    ({ path }) => path,
  );
  return {
    target,
    folder,
    files: files.size,
    writes,
    deletions,
    upToDate,
    losses: new Map(),
    changes: [],
  };
}

/** Writes all targets as one plan, so that if one cannot be written, the others stay as they were. */
export function applyRefreshes(
  root: string,
  plans: Refresh[],
  log: (message: string) => void,
): void {
  applyWritePlan(
    {
      root,
      writes: plans.flatMap(({ writes, losses }) =>
        [...writes].map(([path, content]) => ({ path, content, loss: losses.get(path) })),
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
