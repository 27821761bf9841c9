import { lintFiles, type LintFinding, type LintRequest } from "../../checks/lint-json-files.js";
import type { LexiconSet } from "../../checks/style/lexicon-set.js";
import { UserError } from "../../common/errors.js";
import { formatTruncatedList, pluralize } from "../../common/text.js";
import type { JsonFile } from "../../disk/json-files.js";
import { toDisplayPath } from "../../disk/paths.js";
import { applyWritePlan } from "../../disk/write/index.js";
import { collectDocuments } from "../../lexicon/parsing/collect-documents.js";
import {
  getAcceptedLintPath,
  printUpdatedAcceptedLint,
  readAcceptedLint,
} from "../../project/accepted-lint-file.js";
import { createNoMatchError, openProject } from "../../project/project.js";
import { resolveLintSettings } from "../../workflows/lint/resolve-rules.js";
import { selectFilesToLint } from "../../workflows/lint/select-files.js";
import { defineCommand, EXIT } from "../command.js";
import { warnIfStale } from "../open-lexicons.js";
import { LEXICONS_HELP, LEXICONS_OPTION } from "../shared-options.js";
import { splitOperands } from "../split-operands.js";
import { printBackupNote } from "../terminal/backup-note.js";
import { formatFindingCounts } from "../terminal/finding-counts.js";
import { formatGitHubAnnotation, isInGitHubActions } from "../terminal/github-annotations.js";
import {
  escapeControlCharacters,
  print,
  printJson,
  printNote,
  printWarning,
  write,
} from "../terminal/output.js";
import { assertNoTypeSpecInput } from "../usage-errors.js";

export const command = defineCommand({
  help: `Check Lexicon JSON: its shape, what SDKs trip on, and its style. It needs no set-up.

Usage: tsp-lexicon lint [patterns, files or folders...] [options]

With no argument it checks your lexicons in the project's folder, in lexicons, or here.
The style rules are those of tspconfig.yaml, or else the set "recommended".

Options:
  --enable <rule or set>    Also check this, such as "portable" or "all". Can be repeated
  --disable <rule or set>   Leave this rule or warning out. Can be repeated
  --warn-as-error           Exit with 1 on a warning too
  --accept-lint             Accept the style findings that there are now, to hear only of new ones
  --accept-warnings         The same, and count today's other warnings as inherited
  --lexicons <dir>          ${LEXICONS_HELP}
  --json                    Print the findings as JSON

Examples:
  tsp-lexicon lint
  tsp-lexicon lint 'com.example.*' --enable portable --disable missing-description`,
  options: {
    enable: { type: "string", multiple: true },
    disable: { type: "string", multiple: true },
    "warn-as-error": { type: "boolean" },
    "accept-lint": { type: "boolean" },
    "accept-warnings": { type: "boolean" },
    json: { type: "boolean" },
    ...LEXICONS_OPTION,
  },

  async run(operands, flags) {
    const { patterns, paths: inputs } = splitOperands(operands);
    assertNoTypeSpecInput(inputs, "lint checks Lexicon JSON");
    const project = openProject({ patterns, folder: flags.lexicons });
    const { rules, disabled, warnAsError } = resolveLintSettings(
      project.layout?.config,
      flags.enable ?? [],
      flags.disable ?? [],
    );
    const { files, others, skipped, namespaceTypos, owns, inventory } = await selectFilesToLint(
      project,
      inputs,
      flags.lexicons !== undefined,
    );
    if (files.length === 0)
      throw project.cliPatterns
        ? createNoMatchError(project)
        : new UserError("Found no lexicon to check. Name the files, or their folder.");

    warnIfStale(inventory);
    if (inputs.length > 0 && !project.cliPatterns && skipped.vendored.length > 0)
      printNote(
        `Skipped what is vendored: ${formatPaths(skipped.vendored)}. To check it, name its own folder.`,
      );
    if (inputs.length > 0 && skipped.notLexicons.length > 0)
      printNote(`Skipped what is not a lexicon: ${formatPaths(skipped.notLexicons)}.`);
    const path = getAcceptedLintPath(project);
    const isInheriting = flags["accept-warnings"] ?? false;
    const isAccepting = flags["accept-lint"] || isInheriting;
    const request: Omit<LintRequest, "rules"> = { files, others, owns, namespaceTypos };
    if (isAccepting)
      acceptFindings(
        project.root,
        path,
        lintFiles({ ...request, rules: [] }).set,
        files,
        isInheriting,
      );
    const result = lintFiles({
      ...request,
      rules: isAccepting ? [] : rules,
      accepted: readAcceptedLint(path, printWarning),
    });

    const findings = result.findings.filter(
      ({ code, severity }) => severity === "error" || !disabled.has(code),
    );
    printFindings(findings, files.length, flags.json ?? false);
    const isStrict = warnAsError || flags["warn-as-error"];
    const hasFailed = findings.some(
      ({ severity, inherited }) => (isStrict && !inherited) || severity === "error",
    );
    return hasFailed ? EXIT.error : EXIT.success;
  },
});

function formatPaths(files: JsonFile[]): string {
  return formatTruncatedList(
    files.map(({ path }) => path),
    3,
  );
}

function acceptFindings(
  root: string,
  path: string,
  set: LexiconSet,
  files: JsonFile[],
  isInheriting: boolean,
): void {
  // A broken lexicon keeps its accepted findings, because it could not be checked in full.
  const ids = new Set(
    files
      .flatMap((file) => collectDocuments([file], "no-defs", "short-nsid").documents)
      .map(({ id }) => id),
  );
  const text = printUpdatedAcceptedLint(path, set, (id) => ids.has(id), isInheriting);
  if (text === undefined) return;
  applyWritePlan({ root, writes: [{ path, content: text }] }, printBackupNote);
  printNote(`Accepted today's lint findings in ${toDisplayPath(path)}.`);
}

function printFindings(findings: LintFinding[], files: number, asJson: boolean): void {
  for (const finding of isInGitHubActions() ? findings : []) {
    write(asJson ? process.stderr : process.stdout, formatGitHubAnnotation(finding));
  }
  if (asJson) return printJson({ files, findings });
  for (const { file, line, column, severity, code, message, inherited } of findings) {
    print(
      `${code}: ${message}${inherited ? " (inherited)" : ""}`,
      `${escapeControlCharacters(file)}:${line}:${column} - ${severity}`,
      severity === "error" ? "red" : "yellow",
    );
  }
  print(`Checked ${pluralize(files, "file")}. ${formatFindingCounts(findings) || "No findings."}`);
}
