import { UsageError, UserError } from "../../common/errors.js";
import { count } from "../../common/text.js";
import { NetworkError } from "../../network/errors.js";
import {
  ConflictError,
  type Repository,
  type Snapshot,
  type Write,
} from "../../network/repository.js";
import { XrpcResponseError } from "../../network/xrpc.js";
import { say } from "../terminal/output.js";
import { canAsk, confirm } from "../terminal/prompts.js";

export const CONFIRM_OPTIONS = {
  yes: { type: "boolean", short: "y" },
  "dry-run": { type: "boolean" },
} as const;

const PAST_TENSE = { create: "created", update: "updated", delete: "deleted" } as const;

/** Asks for confirmation of the plan that was printed, then applies it and prints each completed write. */
export async function confirmAndCommit(
  repository: Repository,
  snapshot: Snapshot,
  writes: Write[],
  flags: { yes?: boolean; "dry-run"?: boolean },
): Promise<void> {
  const summary = `${count(writes.length, "change")} to ${repository.did}`;
  if (flags["dry-run"]) return say(`Dry run: would make ${summary}. Nothing was written.`);
  if (!flags.yes) {
    if (!canAsk())
      throw new UsageError(
        "Nothing was written: there is no terminal to ask on. Pass --yes to go ahead.",
      );
    if (!(await confirm(`Make ${summary}?`)))
      throw new UserError("Cancelled. Nothing was written.");
  }

  let writtenCount = 0;
  try {
    await repository.apply(writes, snapshot, (batch) => {
      for (const { action, nsid } of batch) say(nsid, PAST_TENSE[action], "green");
      writtenCount += batch.length;
    });
  } catch (error) {
    if (!(error instanceof NetworkError)) throw error;
    const wasRejected =
      error instanceof ConflictError || (error instanceof XrpcResponseError && error.status < 500);
    const caveat = wasRejected ? "" : " The last batch may have gone through too.";
    throw new UserError(
      `${error.message}\n${writtenCount} of ${writes.length} were written${writtenCount ? ", as listed above" : ""}.${caveat} Run the command again to finish the job.`,
    );
  }
  say(`Made ${summary}.`);
}
