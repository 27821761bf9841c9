import { statOf } from "../../disk/read.js";
import { UsageError } from "../../failure.js";
import { planBuild, type BuildRequest } from "../../project/build/plan.js";
import { layoutOf } from "../../project/layout.js";
import { defineCommand, parsePatterns } from "../command.js";
import { finishBuild } from "../terminal/build-report.js";

export const command = defineCommand({
  help: `Turn typelex/main.tsp into Lexicon JSON.

Usage: tsp-lexicon compile <patterns...> [options]

The patterns name the lexicons that you own. Every other lexicon in the output
folder is someone else's: it is declared in typelex/externals.tsp, never changed.

Options:
  --out <dir>       The output folder. Default: that of tspconfig.yaml, or lexicons
  --check           Write nothing, and exit with 1 if the JSON is out of date
  --watch           Build again whenever a source or a vendored lexicon changes
  --prune           Delete owned JSON that no source produces
  --warn-as-error   Let warnings fail the build

Examples:
  tsp-lexicon compile 'com.example.*'
  tsp-lexicon compile 'com.example.*' 'org.example.*' --out ../lexicons --watch`,
  options: {
    out: { type: "string" },
    check: { type: "boolean" },
    watch: { type: "boolean" },
    prune: { type: "boolean" },
    "warn-as-error": { type: "boolean" },
  },

  async run(operands, { out, check, watch, prune, "warn-as-error": warnAsError }) {
    const patterns = parsePatterns(operands);
    if (check && watch) throw new UsageError("--check runs once, so it cannot go with --watch.");
    if (out === "" || (out && statOf(out)?.isFile())) throw new UsageError("--out needs a folder.");
    const layout = layoutOf(process.cwd());
    if (!statOf(layout.entry)) {
      throw new UsageError(
        "There is no typelex/main.tsp here. Run this in the project's folder, or set one up with tsp-lexicon init.",
      );
    }
    const request: BuildRequest = { layout, patterns, out, check, prune, warnAsError };
    if (watch) return (await import("../watch.js")).watchProject(request);
    return finishBuild(request, await planBuild(request));
  },
});
