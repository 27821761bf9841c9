import { resolve } from "node:path";
import { UsageError } from "../../common/errors.js";
import { show } from "../../common/json.js";
import { faultInTarget, isTargetName } from "../../common/target-options.js";
import { shownPath } from "../../disk/read.js";
import { Patterns } from "../../lexicon/patterns.js";
import { realPath } from "../../project/layout.js";
import { openProject, unquoted } from "../../project/project.js";
import { listedJobs } from "../../workflows/generate/jobs.js";
import { defineCommand } from "../command.js";
import { openJson } from "../json-input.js";
import { LEXICONS_HELP, LEXICONS_OPTION } from "../options.js";
import { runGeneration } from "../terminal/generation-report.js";
import { note } from "../terminal/output.js";
import { notATarget, refuseFileAsOut, TARGET_CHOICES } from "../wrong-calls.js";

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

  async run([target, ...patterns], { check, lexicons, ...given }) {
    if (target !== undefined && !isTargetName(target)) throw notATarget(target);
    const stray = patterns.find((operand) => !/\.(?!\/)/.test(operand.slice(1)));
    if (stray !== undefined && given.out === undefined && resolve(stray) !== resolve("lexicons"))
      throw new UsageError(
        `${show(stray)} is not a pattern. To write there, run: tsp-lexicon generate ${target} --out ${stray}`,
      );
    const project = openProject({ patterns, folder: lexicons });
    const listed = listedJobs(project);
    if (target === undefined) {
      if (listed.length === 0 || Object.keys(given).length > 0)
        throw new UsageError(`Name a target. ${TARGET_CHOICES}`);
      return runGeneration(await openJson(project), listed, { check });
    }

    const usual = listed.find((each) => each.target === target);
    if (!usual && given.out === undefined)
      throw new UsageError(
        `--out needs a folder to write to. Run: tsp-lexicon generate ${target} --out generated/${target}\nOr list it under "generate" in tspconfig.yaml, and every compile refreshes it.`,
      );
    if (given.out) refuseFileAsOut(target, given.out);
    const job = { out: "", ...usual, ...given, target };
    const include = [...(usual?.include ?? []), ...(given.include ?? []).map(unquoted)];
    const fault = faultInTarget({ out: job.out, ...given, include }, Patterns.isValid);
    if (fault) throw new UsageError(`--${fault}.`);
    const out = resolve(job.out);
    const isListed = usual !== undefined && realPath(usual.out) === realPath(out);
    if (isListed && project.given)
      note(
        `${shownPath(out)} is the project's own ${target}, so it covers all of your lexicons too. For only these, name another --out.`,
      );
    // What the project includes is for its own output, and not for a part that was asked for.
    const covered = isListed || !project.given ? include : given.include?.map(unquoted);
    return runGeneration(await openJson(project), [{ ...job, include: covered, out, isListed }], {
      check,
    });
  },
});
