import { UsageError } from "../../common/errors.js";
import { show } from "../../common/json.js";
import { isNsid } from "../../lexicon/refs.js";
import type { Write } from "../../network/repository.js";
import { defineCommand, EXIT } from "../command.js";
import { CONFIRM_OPTIONS, confirmAndCommit } from "../remote/confirm-writes.js";
import { LOGIN_HELP, withRepository } from "../remote/login.js";
import { NETWORK_HELP, NETWORK_OPTIONS, settingsFrom } from "../remote/network-options.js";
import { note, say, warn } from "../terminal/output.js";

export const command = defineCommand({
  help: `Delete published lexicons. Local files are not touched.

Usage: tsp-lexicon unpublish <nsids...> [options]

${LOGIN_HELP}

Options:
  -y, --yes   Do not ask before deleting
  --dry-run   Show the plan, and stop there

${NETWORK_HELP}

Examples:
  tsp-lexicon unpublish com.example.draft`,
  options: { ...CONFIRM_OPTIONS, ...NETWORK_OPTIONS },

  async run(nsids, flags) {
    if (nsids.length === 0)
      throw new UsageError("Name the lexicons to delete, as in com.example.draft.");
    const invalid = nsids.find((nsid) => !isNsid(nsid));
    if (invalid !== undefined) {
      throw new UsageError(
        `${show(invalid)} is not an NSID. Name each lexicon in full, with no star.`,
      );
    }

    return withRepository(settingsFrom(flags), flags["dry-run"] ?? false, async (repository) => {
      const snapshot = await repository.snapshot();
      const writes: Write[] = [];
      for (const nsid of new Set(nsids)) {
        if (snapshot.records.has(nsid)) writes.push({ action: "delete", nsid });
        else note(`${nsid} is not published by ${repository.did}.`);
      }
      for (const { nsid } of writes) say(nsid, "delete", "red");
      if (writes.length === 0) {
        say("Nothing to delete.");
      } else {
        warn("Apps and lexicons that rely on these will no longer be able to resolve them.");
        await confirmAndCommit(repository, snapshot, writes, flags);
      }
      return EXIT.fine;
    });
  },
});
