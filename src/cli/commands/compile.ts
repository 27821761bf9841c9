import { statOf } from "../../disk/read.js";
import { UsageError } from "../../failure.js";
import { planBuild, type BuildRequest } from "../../project/build/plan.js";
import { openSources, ownedBy, sourcesOf } from "../../project/project.js";
import { defineCommand } from "../command.js";
import { finishBuild } from "../terminal/build-report.js";

export const command = defineCommand({
  help: `Turn typelex/main.tsp into Lexicon JSON.

Usage: tsp-lexicon compile [patterns...] [options]

The patterns name the lexicons that you own, in place of those in tspconfig.yaml.
JSON that has no source is declared in typelex/externals.tsp, and never changed.

Options:
  --out <dir>       The output folder. Default: that of tspconfig.yaml, or lexicons
  --check           Write nothing, and exit with 1 if the JSON is out of date
  --watch           Build again whenever a source or a vendored lexicon changes
  --prune           Delete owned JSON that no source produces
  --warn-as-error   Let warnings fail the build
  --accept-lint     Accept the lint findings that there are now, to hear only of new ones

Examples:
  tsp-lexicon compile
  tsp-lexicon compile 'com.example.*' 'org.example.*' --out ../lexicons --watch`,
  options: {
    out: { type: "string" },
    check: { type: "boolean" },
    watch: { type: "boolean" },
    prune: { type: "boolean" },
    "warn-as-error": { type: "boolean" },
    "accept-lint": { type: "boolean" },
  },

  async run(
    patterns,
    { out, check, watch, prune, "warn-as-error": warnAsError, "accept-lint": acceptLint },
  ) {
    if (check && watch) throw new UsageError("--check runs once, so it cannot go with --watch.");
    if (acceptLint && (check || watch))
      throw new UsageError("--accept-lint writes once, so it cannot go with --check or --watch.");
    if (out === "" || (out && statOf(out)?.isFile())) throw new UsageError("--out needs a folder.");

    const describe = (): BuildRequest => {
      const project = openSources({ patterns, folder: out });
      return {
        ...project,
        patterns: ownedBy(project),
        layout: sourcesOf(project),
        check,
        prune,
        warnAsError,
        acceptLint,
      };
    };
    const request = describe();
    if (watch) return (await import("../watch.js")).watchProject(request.layout, describe);
    return finishBuild(request, await planBuild(request));
  },
});
