/** Every change to a user's files goes through here, so a mistake in the calling code loses nothing. */

import { dirname } from "node:path";
import { UserError } from "../../common/errors.js";
import { readIfPresent, resolveLinks, statOf } from "../files.js";
import { noteChange } from "../journal.js";
import { shownPath } from "../read.js";
import { Backups } from "./backups.js";
import { checkDeletion, withDestinations } from "./destinations.js";
import type { Resolved, Write, WritePlan } from "./plan.js";
import { Receipts } from "./receipts.js";
import { changeTogether } from "./replace.js";
import { removeLeftovers } from "./temporary-files.js";

/**
 * Checks a whole plan, backs up whatever it would lose, and only then applies it.
 * @param onNote Called with each note about a backup, before anything is replaced.
 */
export function applyWritePlan(plan: WritePlan, onNote: (message: string) => void): void {
  const { root, upToDate = [] } = plan;
  const deletions = (plan.deletions ?? []).map((each) => ({
    ...each,
    realPath: checkDeletion(each),
  }));
  const writes = withDestinations(plan.writes);
  assertDistinctDestinations(writes);
  const changes = [...deletions, ...writes];
  removeLeftovers([
    ...changes.map(({ realPath }) => dirname(realPath)),
    ...upToDate.map(({ path }) => dirname(path)),
  ]);

  const history = new Receipts(root);
  for (const { path, content } of upToDate) history.addRecognized(path, content);
  const backups = new Backups(root, history, onNote);
  try {
    changeTogether(writes, deletions, {
      beforeAll: () => backups.keep(changes),
      beforeEach: (change) => backups.keepIfChanged(change),
      afterEach: (change) => {
        const content = "content" in change ? change.content : undefined;
        if (content === undefined) history.remove(change.path);
        else if (!change.isUserFile) history.addWritten(change.path, content);
        noteChange(change.path, content);
      },
    });
  } finally {
    history.save();
  }
}

/** For writes that other code performs: backs up what they would lose, and then calls `write`. */
export async function withBackups(
  { root, writes }: WritePlan,
  onNote: (message: string) => void,
  write: () => Promise<void>,
): Promise<void> {
  const history = new Receipts(root);
  const existing = writes.filter(({ path }) => statOf(path)?.isFile());
  new Backups(root, history, onNote).keep(
    existing.map((each) => ({ ...each, realPath: resolveLinks(each.path) })),
  );
  await write();
  for (const { path, content } of writes)
    if (readIfPresent(path) === content) history.addWritten(path, content);
  history.save();
}

function assertDistinctDestinations(writes: Resolved<Write>[]): void {
  const pathsByRealPath = new Map<string, string>();
  for (const { path, realPath } of writes) {
    const other = pathsByRealPath.get(realPath);
    if (other !== undefined) {
      throw new UserError(
        `Nothing was written: ${shownPath(other)} and ${shownPath(path)} are one file, and would get different contents. Remove the link between them.`,
      );
    }
    pathsByRealPath.set(realPath, path);
  }
}
