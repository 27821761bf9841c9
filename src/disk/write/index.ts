/** Every change to a user's files goes through here, so a mistake in the calling code loses nothing. */

import { dirname } from "node:path";
import { UserError } from "../../common/errors.js";
import { recordFileChange } from "../file-access-log.js";
import { toDisplayPath } from "../paths.js";
import { readIfPresent, resolveLinks, tryStat } from "../tracked-fs.js";
import { stageAndApply } from "./atomic-write.js";
import { Backups } from "./backups.js";
import { checkDeletion, resolveDestinations } from "./check-destinations.js";
import { describeReservedNames } from "./file-name-portability.js";
import { OutputHistory } from "./output-history.js";
import { removeLeftovers } from "./staged-file-cleanup.js";
import type { FileWrite, Resolved, WritePlan } from "./write-plan.js";

/**
 * Checks a whole plan, backs up whatever it would lose, and only then applies it.
 * @param onNote Called with each note. Those about backups come before anything is replaced.
 */
export function applyWritePlan(plan: WritePlan, onNote: (message: string) => void): void {
  const { root, upToDate = [] } = plan;
  const deletions = (plan.deletions ?? []).map((each) => ({
    ...each,
    realPath: checkDeletion(each),
  }));
  const writes = resolveDestinations(plan.writes);
  assertDistinctDestinations(writes);
  const changes = [...deletions, ...writes];
  removeLeftovers([
    ...changes.map(({ realPath }) => dirname(realPath)),
    ...upToDate.map(({ path }) => dirname(path)),
  ]);

  const history = new OutputHistory(root);
  for (const { path, content } of upToDate) history.addRecognized(path, content);
  const backups = new Backups(root, history, onNote);
  try {
    stageAndApply(writes, deletions, {
      beforeAll: () => backups.backUp(changes),
      beforeEach: (change) => backups.backUpIfChanged(change),
      afterEach: (change) => {
        const content = "content" in change ? change.content : undefined;
        if (content === undefined) history.remove(change.path);
        else if (!change.isUserFile) history.addWritten(change.path, content);
        recordFileChange(change.path, content);
      },
    });
  } finally {
    history.save();
  }
  const reservedNames = describeReservedNames(
    root,
    writes.map(({ path }) => path),
  );
  if (reservedNames) onNote(reservedNames);
}

/** For writes that other code performs: backs up what they would lose, and then calls `write`. */
export async function withBackups(
  { root, writes }: WritePlan,
  onNote: (message: string) => void,
  write: () => Promise<void>,
): Promise<void> {
  const history = new OutputHistory(root);
  const existing = writes.filter(({ path }) => tryStat(path)?.isFile());
  new Backups(root, history, onNote).backUp(
    existing.map((each) => ({ ...each, realPath: resolveLinks(each.path) })),
  );
  await write();
  for (const { path, content } of writes)
    if (readIfPresent(path) === content) history.addWritten(path, content);
  history.save();
}

function assertDistinctDestinations(writes: Resolved<FileWrite>[]): void {
  const pathsByRealPath = new Map<string, string>();
  for (const { path, realPath } of writes) {
    const other = pathsByRealPath.get(realPath);
    if (other !== undefined) {
      throw new UserError(
        `Nothing was written: ${toDisplayPath(other)} and ${toDisplayPath(path)} are one file, and would get different contents. Remove the link between them.`,
      );
    }
    pathsByRealPath.set(realPath, path);
  }
}
