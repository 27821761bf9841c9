import { UsageError } from "../../common/errors.js";
import { quoteValue } from "../../common/json.js";
import { isNsid } from "../../lexicon/refs.js";
import type { RecordWrite } from "../../network/lexicon-repository.js";
import { defineCommand, EXIT } from "../command.js";
import { CONFIRM_OPTIONS, confirmAndCommit } from "../remote/confirm-writes.js";
import { LOGIN_HELP, withRepository } from "../remote/login.js";
import { NETWORK_HELP, NETWORK_OPTIONS, parseNetworkFlags } from "../remote/network-options.js";
import { print, printNote, printWarning } from "../terminal/output.js";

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
        `${quoteValue(invalid)} is not an NSID. Name each lexicon in full, with no star.`,
      );
    }

    return withRepository(
      parseNetworkFlags(flags),
      flags["dry-run"] ?? false,
      async (repository) => {
        const snapshot = await repository.takeSnapshot();
        const writes: RecordWrite[] = [];
        for (const nsid of new Set(nsids)) {
          if (snapshot.records.has(nsid)) writes.push({ action: "delete", nsid });
          else printNote(`${nsid} is not published by ${repository.did}.`);
        }
        for (const { nsid } of writes) print(nsid, "delete", "red");
        if (writes.length === 0) {
          print("Nothing to delete.");
        } else {
          printWarning(
            "Apps and lexicons that rely on these will no longer be able to resolve them.",
          );
          await confirmAndCommit(repository, snapshot, writes, flags);
        }
        return EXIT.success;
      },
    );
  },
});
