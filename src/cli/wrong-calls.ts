/** Calls that come naturally and are wrong. Each refusal names the right one. */

import { dirname, extname } from "node:path";
import { UsageError } from "../common/errors.js";
import { show } from "../common/json.js";
import { nearMiss } from "../common/near-miss.js";
import { isTargetName, TARGET_NAMES } from "../common/target-options.js";
import { listFiles, statOf } from "../disk/files.js";

type Synonyms = [written: RegExp, meant: string][];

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

function meantBy(word: string, names: readonly string[], synonyms: Synonyms): string | undefined {
  return (
    synonyms.find(([written]) => written.test(word.toLowerCase()))?.[1] ?? nearMiss(word, names)
  );
}

export function notACommand(name: string, commands: string[]): UsageError {
  const meant = isTargetName(name) ? `generate ${name}` : meantBy(name, commands, COMMAND_SYNONYMS);
  const advice = /^(format|fmt)$/.test(name)
    ? 'The compiler formats sources: tsp format "typelex/**/*.tsp"'
    : meant
      ? `Did you mean ${meant}?`
      : `The commands are: ${commands.join(", ")}.`;
  return new UsageError(`${show(name)} is not a command. ${advice}`);
}

export const TARGET_CHOICES = `The targets are: ${TARGET_NAMES.join(", ")}.`;

export function notATarget(name: string): UsageError {
  const meant = meantBy(name, TARGET_NAMES, TARGET_SYNONYMS);
  const advice = /^(typescript|ts|types|javascript|js)$/i.test(name)
    ? "The official SDK generates TypeScript from your JSON: install @atproto/lex, and run lex build."
    : name.includes(".")
      ? "Name a target first, and patterns after it."
      : meant && `Did you mean ${meant}?`;
  return new UsageError(
    [`${show(name)} is not a target.`, advice, TARGET_CHOICES].filter(Boolean).join(" "),
  );
}

/** A folder that is named like a file is used if it is there, since an earlier release made it. */
export function refuseFileAsOut(target: string, out: string): void {
  const isNamedAsFile = /^\.(json|ya?ml|sql|html?|md|txt|rs|exs?)$/i.test(extname(out));
  const stats = statOf(out);
  if (!(stats?.isFile() ?? isNamedAsFile)) return;
  const folder = stats || dirname(out) === "." ? `generated/${target}` : dirname(out);
  throw new UsageError(
    `--out needs a folder, and ${out} is ${stats ? "a file" : "named like a file"}. Run: tsp-lexicon generate ${target} --out ${folder}`,
  );
}

/** @param reads What the command is for, as the start of a sentence. */
export function refuseSources(paths: string[], reads: string): void {
  const holdsOnlySources = (path: string): boolean =>
    !!statOf(path)?.isDirectory() &&
    listFiles(path, ".json").every((file) => file.endsWith("accepted-lint.json")) &&
    listFiles(path, ".tsp").length > 0;
  const source = paths.find((path) => path.endsWith(".tsp") || holdsOnlySources(path));
  if (source === undefined) return;
  throw new UsageError(
    `${reads}, and ${source} is TypeSpec. To check sources, run: tsp-lexicon compile --check`,
  );
}
