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

/** What would bring one target's folder up to date. */
export interface Refresh {
  target: TargetName;
  folder: string;
  files: number;
  writes: Map<string, string>;
  deletions: string[];
  /** What is known to be generated, now or earlier, with its text. */
  upToDate: Map<string, string>;
  /** For each file that someone has edited. */
  losses: Map<string, Loss>;
  /** What users' code has to follow. */
  changes: string[];
}

export function isMarked(target: TargetName, name: string, text: string): boolean {
  return text.toLowerCase().includes(markOf(target, name).toLowerCase());
}

/** The files that the target wrote, without those that a link leads out to. */
export function generatedFilesIn(
  target: TargetName,
  folder: string,
  isWanted: (name: string) => boolean = () => true,
): { path: string; name: string; text: string }[] {
  const home = resolveExisting(folder);
  return listRealFiles(folder, "").flatMap(({ path, real }) => {
    const name = relative(folder, path).replaceAll(sep, "/");
    const isCandidate =
      isWanted(name) && TARGETS[target].extensions.some((each) => name.endsWith(each));
    const text = isCandidate && !isOutside(relative(home, real)) ? readIfPresent(path) : undefined;
    return text !== undefined && isMarked(target, name, text) ? { path, name, text } : [];
  });
}

export type IsSameOutput = (path: string, present: string, generated: string) => boolean;

/** A file that a formatter has only laid out anew is up to date, or the two would undo each other. */
export async function comparerFor(target: TargetName): Promise<IsSameOutput> {
  const meaningOf = await TARGETS[target].loadMeaning?.();
  return (path, present, generated) =>
    present === generated ||
    digestOfText(path, present) === digestOfText(path, generated) ||
    (path.endsWith(".json") && withoutLayout(present) === withoutLayout(generated)) ||
    (!!meaningOf && path.endsWith(".md") && meaningOf(present) === meaningOf(generated));
}

/** Only a file that carries the mark of this target and of its own path is ever replaced or deleted. */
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
  const foreign: string[] = [];
  for (const [name, content] of files) {
    const path = join(folder, name);
    const present = withUnixLines(readIfPresent(path) ?? "");
    if (
      present === content ||
      (isMarked(target, name, present) && isSame(path, present, content))
    ) {
      upToDate.set(path, present);
      continue;
    }
    if (statOf(path) && !isMarked(target, name, present)) foreign.push(shownPath(path));
    writes.set(path, content);
  }
  if (foreign.length > 0) {
    throw new UserError(
      `${target} would overwrite ${listSome(foreign)}, which it did not generate. Move that, or choose another folder. Nothing was generated.`,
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

/** All the targets pass together, so one that cannot be written leaves the others as they were. */
export function applyRefreshes(
  root: string,
  refreshes: Refresh[],
  tell: (message: string) => void,
): void {
  applyWritePlan(
    {
      root,
      writes: refreshes.flatMap(({ writes, losses }) =>
        [...writes].map(([path, content]) => ({ path, content, loss: losses.get(path) })),
      ),
      deletions: refreshes.flatMap(({ deletions, folder, losses }) =>
        deletions.map((path) => ({ path, within: folder, loss: losses.get(path) })),
      ),
      upToDate: refreshes.flatMap(({ upToDate }) =>
        [...upToDate].map(([path, content]) => ({ path, content })),
      ),
    },
    tell,
  );
}
