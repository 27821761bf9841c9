/** Errors for common mistakes on the command line. Each one suggests the right command. */

import { dirname, extname } from "node:path";
import { UsageError } from "../common/errors.js";
import { isTargetName, TARGET_NAMES } from "../common/generator-target-options.js";
import { quoteValue } from "../common/json.js";
import { findClosestName } from "../common/spelling-suggestions.js";
import { toShellPath } from "../disk/paths.js";
import { listFiles, tryStat } from "../disk/tracked-fs.js";

type Synonyms = [pattern: RegExp, suggestion: string][];

const COMMAND_SYNONYMS: Synonyms = [
  [/^(build|emit)$/, "compile"],
  [/^watch$/, "compile --watch"],
  [/^(check|verify|test)$/, "compile --check"],
  [/^(install|add|fetch|get|update|vendor)$/, "pull"],
  [/^(diff|compare)$/, "breaking"],
  [/^(serve|server|run|start|sandbox)$/, "dev"],
  [/^(new|create|setup)$/, "init"],
  [/^(gen|codegen)$/, "generate"],
  [/^(convert|migrate)$/, "import"],
  [/^(push|deploy|release)$/, "publish"],
  [/^(mock|fake|example)s?$/, "sample"],
  [/^version$/, "--version"],
];

const TARGET_SYNONYMS: Synonyms = [
  [/^(html|site|documentation)$/, "docs"],
  [/^(md|llms)/, "markdown"],
  [/^(json|schemas?)$/, "json-schema"],
  [/^(swagger|oas)$/, "openapi"],
  [/^rs$/, "rust"],
  [/^ex$/, "elixir"],
  [/^(pg|psql|postgresql)$/, "postgres"],
  [/^d1$/, "sqlite"],
  [/^sql$/, "postgres or sqlite"],
];

function suggest(word: string, names: readonly string[], synonyms: Synonyms): string | undefined {
  return (
    synonyms.find(([pattern]) => pattern.test(word.toLowerCase()))?.[1] ??
    findClosestName(word, names)
  );
}

function getCommandHint(name: string, commands: string[]): string {
  if (/^(format|fmt)$/.test(name))
    return 'The compiler formats sources: tsp format "typelex/**/*.tsp"';
  const suggestion = isTargetName(name)
    ? `generate ${name}`
    : suggest(name, commands, COMMAND_SYNONYMS);
  return suggestion ? `Did you mean ${suggestion}?` : `The commands are: ${commands.join(", ")}.`;
}

export function unknownCommandError(name: string, commands: string[]): UsageError {
  return new UsageError(`${quoteValue(name)} is not a command. ${getCommandHint(name, commands)}`);
}

export const TARGET_CHOICES = `The targets are: ${TARGET_NAMES.join(", ")}.`;

function getTargetHint(name: string): string | undefined {
  if (/^(typescript|ts|types|javascript|js)$/i.test(name))
    return "The official SDK generates TypeScript from your JSON: install @atproto/lex, and run lex build.";
  if (name.includes(".")) return "Name a target first, and patterns after it.";
  const suggestion = suggest(name, TARGET_NAMES, TARGET_SYNONYMS);
  return suggestion && `Did you mean ${suggestion}?`;
}

export function unknownTargetError(name: string): UsageError {
  const sentences = [`${quoteValue(name)} is not a target.`, getTargetHint(name), TARGET_CHOICES];
  return new UsageError(sentences.filter(Boolean).join(" "));
}

/** An existing folder is allowed even if it is named like a file, since an earlier release may have created it. */
export function assertOutIsFolder(target: string, out: string): void {
  const isNamedAsFile = /^\.(json|ya?ml|sql|html?|md|txt|rs|exs?)$/i.test(extname(out));
  const stats = tryStat(out);
  if (!(stats?.isFile() ?? isNamedAsFile)) return;
  const folder = stats || dirname(out) === "." ? `generated/${target}` : dirname(out);
  throw new UsageError(
    `--out needs a folder, and ${out} is ${stats ? "a file" : "named like a file"}. Run: tsp-lexicon generate ${target} --out ${toShellPath(folder)}`,
  );
}

/** @param purpose What the command is for, as the start of a sentence. */
export function assertNoTypeSpecInput(paths: string[], purpose: string): void {
  const hasOnlySources = (path: string): boolean =>
    !!tryStat(path)?.isDirectory() &&
    listFiles(path, ".json").every((file) => file.endsWith("accepted-lint.json")) &&
    listFiles(path, ".tsp").length > 0;
  const source = paths.find((path) => path.endsWith(".tsp") || hasOnlySources(path));
  if (source === undefined) return;
  throw new UsageError(
    `${purpose}, and ${source} is TypeSpec. To check sources, run: tsp-lexicon compile --check`,
  );
}
