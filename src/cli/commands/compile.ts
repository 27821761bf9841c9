import { setFlagsFromString } from "node:v8";
import { UsageError } from "../../common/errors.js";
import { markUncacheable, withAccessLog } from "../../disk/file-access-log.js";
import {
  assertValidConfig,
  openProjectToCompile,
  requirePatterns,
  requireSources,
} from "../../project/project.js";
import { getEmitterOptions } from "../../project/tspconfig.js";
import type { BuildRequest } from "../../workflows/compile/build-request.js";
import {
  saveCachedBuild,
  takeInputSnapshot,
  trackOwnCode,
} from "../../workflows/compile/cache/save-cached-build.js";
import { planBuild } from "../../workflows/compile/plan-build.js";
import { reportInputs } from "../../workflows/compile/watch/report-inputs-to-parent.js";
import { defineCommand, type ExitCode } from "../command.js";
import { LEGACY_OUT_FLAG, LEXICONS_HELP, LEXICONS_OPTION } from "../shared-options.js";
import { finishBuild } from "../terminal/build-report.js";
import { withTranscript } from "../terminal/cached-output.js";

export const command = defineCommand({
  help: `Turn typelex/main.tsp into Lexicon JSON.

Usage: tsp-lexicon compile [patterns...] [options]

The patterns name the lexicons whose files may change; one with no file yet is written anyway.
The default is all that tspconfig.yaml says are yours.
JSON that has no source is declared in typelex/externals.tsp, and never changed.

Options:
  --lexicons <dir>  ${LEXICONS_HELP}
  --check           Write nothing, and exit with 1 if the JSON is out of date
  --watch           Build again whenever a source or a vendored lexicon changes
  --prune           Delete owned JSON that no source produces
  --warn-as-error   Let warnings fail the build
  --accept-lint     Accept the lint findings that there are now, to hear only of new ones
  --no-cache        Build even if nothing has changed

Examples:
  tsp-lexicon compile
  tsp-lexicon compile 'com.example.*' 'org.example.*' --lexicons ../lexicons --watch`,
  options: {
    ...LEXICONS_OPTION,
    check: { type: "boolean" },
    watch: { type: "boolean" },
    prune: { type: "boolean" },
    "warn-as-error": { type: "boolean" },
    "accept-lint": { type: "boolean" },
    "no-cache": { type: "boolean" },
  },
  legacyFlags: LEGACY_OUT_FLAG,

  async run(patterns, flags, args) {
    const {
      lexicons,
      check,
      watch,
      prune,
      "warn-as-error": warnAsError,
      "accept-lint": acceptLint,
    } = flags;
    if (check && watch) throw new UsageError("--check runs once, so it cannot go with --watch.");
    if (acceptLint && (check || watch))
      throw new UsageError("--accept-lint writes once, so it cannot go with --check or --watch.");

    const createRequest = (): BuildRequest => {
      const project = openProjectToCompile({ patterns, folder: lexicons });
      const config = project.layout?.config;
      // The compiler reports other invalid options itself, but crashes on this one.
      const folder = config && getEmitterOptions(config)["emitter-output-dir"];
      if (config?.error || (folder !== undefined && typeof folder !== "string"))
        assertValidConfig(project.layout);
      // This throws if no patterns or namespaces are set.
      requirePatterns(project);
      return {
        ...project,
        layout: requireSources(project),
        check,
        prune,
        warnAsError,
        acceptLint,
      };
    };
    delayOptimizer();
    if (watch) {
      const singleBuildArgs = args
        .slice(1)
        .filter((arg) => arg !== "--watch" && arg !== "--no-cache");
      return (await import("../compile/watch-loop.js")).watchProject(
        createRequest,
        singleBuildArgs,
      );
    }
    if (!check && !acceptLint && !flags["no-cache"]) return buildAndCache(createRequest, args);
    const request = createRequest();
    return finishBuild(request, await planBuild(request));
  },
});

/**
 * Most of a build's code runs too briefly to benefit from Node 20's optimizer, whose thread competes
 * with the build. With a larger budget, it optimizes only the hottest code.
 */
function delayOptimizer(): void {
  if (process.versions.node.startsWith("20.")) setFlagsFromString("--interrupt-budget=500000");
}

async function buildAndCache(createRequest: () => BuildRequest, args: string[]): Promise<ExitCode> {
  const [[exitCode, transcript], accessLog] = await withAccessLog(
    () =>
      withTranscript(async () => {
        trackOwnCode();
        const request = createRequest();
        const result = await finishBuild(request, await planBuild(request));
        // The output folder depends on which folders exist, and the build may have created one.
        if (createRequest().folder !== request.folder) markUncacheable();
        return result;
      }),
    (log) => reportInputs(() => takeInputSnapshot(log)),
  );
  saveCachedBuild(args, accessLog, transcript, exitCode);
  return exitCode;
}
