import { resolve } from "node:path";
import { UsageError } from "../../common/failure.js";
import { show } from "../../common/json.js";
import { faultInTarget, isTargetName, TARGET_NAMES } from "../../common/target-options.js";
import { listedJobs } from "../../project/generation.js";
import { openProject } from "../../project/project.js";
import { defineCommand } from "../command.js";
import { LEXICONS_HELP, LEXICONS_OPTION } from "../data-options.js";
import { runGeneration } from "../terminal/generation-report.js";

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
    check: { type: "boolean" },
    title: { type: "string" },
    server: { type: "string" },
    name: { type: "string" },
    ...LEXICONS_OPTION,
  },

  async run([target, ...patterns], { check, lexicons, ...given }) {
    const choices = `The targets are: ${TARGET_NAMES.join(", ")}.`;
    if (target !== undefined && !isTargetName(target))
      throw new UsageError(`${show(target)} is not a target. ${choices}`);
    const project = openProject({ patterns, folder: lexicons });
    const listed = listedJobs(project);
    if (target === undefined) {
      if (listed.length === 0 || Object.keys(given).length > 0)
        throw new UsageError(`Name a target. ${choices}`);
      return runGeneration(project, listed, check);
    }

    const job = { out: "", ...listed.find((each) => each.target === target), ...given, target };
    const fault = faultInTarget({ out: job.out, ...given });
    if (fault) throw new UsageError(`--${fault}.`);
    return runGeneration(project, [{ ...job, out: resolve(job.out) }], check);
  },
});
