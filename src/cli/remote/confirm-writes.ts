import { UsageError, UserError } from "../../common/errors.js";
import { pluralize } from "../../common/text.js";
import { NetworkError } from "../../network/errors.js";
import {
  ConflictError,
  type LexiconRepository,
  type RecordWrite,
  type RepositorySnapshot,
} from "../../network/lexicon-repository.js";
import { XrpcResponseError } from "../../network/xrpc-client.js";
import { print } from "../terminal/output.js";
import { canPrompt, confirm } from "../terminal/prompts.js";

export const CONFIRM_OPTIONS = {
  yes: { type: "boolean", short: "y" },
  "dry-run": { type: "boolean" },
} as const;

const PAST_TENSE = { create: "created", update: "updated", delete: "deleted" } as const;

/** Asks for confirmation of the plan that was printed, then applies it and prints each completed write. */
export async function confirmAndCommit(
  repository: LexiconRepository,
  snapshot: RepositorySnapshot,
  writes: RecordWrite[],
  flags: { yes?: boolean; "dry-run"?: boolean },
): Promise<void> {
  const summary = `${pluralize(writes.length, "change")} to ${repository.did}`;
  if (flags["dry-run"]) return print(`Dry run: would make ${summary}. Nothing was written.`);
  if (!flags.yes) {
    if (!canPrompt())
      throw new UsageError(
        "Nothing was written: there is no terminal to ask on. Pass --yes to go ahead.",
      );
    if (!(await confirm(`Make ${summary}?`)))
      throw new UserError("Cancelled. Nothing was written.");
  }

  let writtenCount = 0;
  try {
    await repository.applyWrites(writes, snapshot, (batch) => {
      for (const { action, nsid } of batch) print(nsid, PAST_TENSE[action], "green");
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
  print(`Made ${summary}.`);
}
