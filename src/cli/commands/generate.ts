import { resolve } from "node:path";
import { UsageError } from "../../common/errors.js";
import { findTargetOptionsError, isTargetName } from "../../common/generator-target-options.js";
import { quoteValue } from "../../common/json.js";
import { toDisplayPath, toShellPath } from "../../disk/paths.js";
import { NsidPatterns } from "../../lexicon/nsid-patterns.js";
import { realPath } from "../../project/file-layout.js";
import { openProject } from "../../project/project.js";
import { getConfiguredJobs } from "../../workflows/generate/configured-targets.js";
import { defineCommand } from "../command.js";
import { openInventoryAndWarnIfStale } from "../open-lexicons.js";
import { LEXICONS_HELP, LEXICONS_OPTION } from "../shared-options.js";
import { runGeneration } from "../terminal/generation-report.js";
import { printNote } from "../terminal/output.js";
import { assertOutIsFolder, TARGET_CHOICES, unknownTargetError } from "../usage-errors.js";

export const command = defineCommand({
  help: `Turn Lexicon JSON into docs, schemas or code.

Usage: tsp-lexicon generate [target] [patterns...] [options]

It covers the lexicons that the patterns or the project name, and what they refer to.
With no target, it generates those that tspconfig.yaml lists, as compile does.

Targets:
  docs          A static reference site
  markdown      The same as Markdown, with an llms.txt
  json-schema   JSON Schema 2020-12, a file a lexicon
  openapi       One openapi.json, of version 3.1
  rust          A crate with types, validation and XRPC calls
  elixir        Modules with structs and validation
  postgres      A schema.sql with a table a record type
  sqlite        The same for SQLite

Options:
  --out <dir>        Where to write. Default: the target's folder in tspconfig.yaml
  --include <nsid>   Also cover this lexicon or pattern of someone else's. Can be repeated
  --check            Write nothing, and exit with 1 if the output is out of date
  --title <text>     For docs, markdown and openapi
  --server <url>     For the same: where your methods are served
  --name <name>      For rust and elixir: the crate, or the top module
  --lexicons <dir>   ${LEXICONS_HELP}

Examples:
  tsp-lexicon generate docs --out site --title 'Example API'
  tsp-lexicon generate rust 'com.example.*' --out crates/lexicons`,
  options: {
    out: { type: "string" },
    include: { type: "string", multiple: true },
    check: { type: "boolean" },
    title: { type: "string" },
    server: { type: "string" },
    name: { type: "string" },
    ...LEXICONS_OPTION,
  },

  async run([target, ...patterns], { check, lexicons, ...targetFlags }) {
    if (target !== undefined && !isTargetName(target)) throw unknownTargetError(target);
    const nonPattern = patterns.find((operand) => !/\.(?!\/)/.test(operand.slice(1)));
    if (
      nonPattern !== undefined &&
      targetFlags.out === undefined &&
      resolve(nonPattern) !== resolve("lexicons")
    )
      throw new UsageError(
        `${quoteValue(nonPattern)} is not a pattern. To write there, run: tsp-lexicon generate ${target} --out ${toShellPath(nonPattern)}`,
      );
    const project = openProject({ patterns, folder: lexicons });
    const configuredJobs = getConfiguredJobs(project);
    if (target === undefined) {
      if (configuredJobs.length === 0 || Object.keys(targetFlags).length > 0)
        throw new UsageError(`Name a target. ${TARGET_CHOICES}`);
      return runGeneration(await openInventoryAndWarnIfStale(project), configuredJobs, { check });
    }

    const configuredJob = configuredJobs.find((each) => each.target === target);
    if (!configuredJob && targetFlags.out === undefined)
      throw new UsageError(
        `--out needs a folder to write to. Run: tsp-lexicon generate ${target} --out generated/${target}\nOr list it under "generate" in tspconfig.yaml, and every compile refreshes it.`,
      );
    if (targetFlags.out) assertOutIsFolder(target, targetFlags.out);
    const job = { out: "", ...configuredJob, ...targetFlags, target };
    const include = [...(configuredJob?.include ?? []), ...(targetFlags.include ?? [])];
    const error = findTargetOptionsError(
      { out: job.out, ...targetFlags, include },
      NsidPatterns.isValid,
    );
    if (error) throw new UsageError(`--${error}.`);
    const out = resolve(job.out);
    const isListed = configuredJob !== undefined && realPath(configuredJob.out) === realPath(out);
    if (isListed && project.cliPatterns)
      printNote(
        `${toDisplayPath(out)} is the project's own ${target}, so it covers all of your lexicons too. For only these, name another --out.`,
      );
    // The configured `include` applies to the project's own output, not to a subset chosen with patterns.
    const effectiveInclude = isListed || !project.cliPatterns ? include : targetFlags.include;
    return runGeneration(
      await openInventoryAndWarnIfStale(project),
      [{ ...job, include: effectiveInclude, out, isListed }],
      {
        check,
      },
    );
  },
});
