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
 * Checks a whole plan, backs up whatever it would lose, and only then carries it out.
 * @param tell Is given the notes about backups, before anything is replaced.
 */
export function applyWritePlan(plan: WritePlan, tell: (message: string) => void): void {
  const { root, upToDate = [] } = plan;
  const deletions = (plan.deletions ?? []).map((each) => ({ ...each, real: checkDeletion(each) }));
  const writes = withDestinations(plan.writes);
  refuseClashes(writes);
  const changes = [...deletions, ...writes];
  removeLeftovers([
    ...changes.map(({ real }) => dirname(real)),
    ...upToDate.map(({ path }) => dirname(path)),
  ]);

  const receipts = new Receipts(root);
  for (const { path, content } of upToDate) receipts.addRecognized(path, content);
  const backups = new Backups(root, receipts, tell);
  try {
    changeTogether(writes, deletions, {
      beforeAll: () => backups.keep(changes),
      beforeEach: (change) => backups.keepIfChanged(change),
      afterEach: (change) => {
        const content = "content" in change ? change.content : undefined;
        if (content === undefined) receipts.remove(change.path);
        else if (!change.isUserFile) receipts.addWritten(change.path, content);
        noteChange(change.path, content);
      },
    });
  } finally {
    receipts.save();
  }
}

/** For writes that other code performs: backs up what they would lose, and then lets it run. */
export async function withBackups(
  { root, writes }: WritePlan,
  tell: (message: string) => void,
  write: () => Promise<void>,
): Promise<void> {
  const receipts = new Receipts(root);
  const existing = writes.filter(({ path }) => statOf(path)?.isFile());
  new Backups(root, receipts, tell).keep(
    existing.map((each) => ({ ...each, real: resolveLinks(each.path) })),
  );
  await write();
  for (const { path, content } of writes)
    if (readIfPresent(path) === content) receipts.addWritten(path, content);
  receipts.save();
}

function refuseClashes(writes: Resolved<Write>[]): void {
  const first = new Map<string, string>();
  for (const { path, real } of writes) {
    const other = first.get(real);
    if (other !== undefined) {
      throw new UserError(
        `Nothing was written: ${shownPath(other)} and ${shownPath(path)} are one file, and would get different contents. Remove the link between them.`,
      );
    }
    first.set(real, path);
  }
}
