import { objectAt, serialize } from "../../../common/json.js";
import { formatTruncatedLines } from "../../../common/text.js";
import { readJsonObject, type JsonFile } from "../../../disk/json-files.js";
import { toDisplayPath, toShellPath } from "../../../disk/paths.js";
import type { LostEdit } from "../../../disk/write/write-plan.js";
import { describeDifference, type Difference } from "../../../lexicon/json-diff.js";
import { describeParseError, type ParsedLexicon } from "../../../lexicon/parsing/parse-lexicon.js";
import type { ManualEdit } from "./find-edits.js";

const MAX_LINES = 10;
/** A file beside the backup holds the lexicon as it was before the edit, so that only the edit is imported. */
const BASE_FILE = { ending: ".base", version: 1 };

export const formatImportCommand = (paths: string[]): string =>
  `tsp-lexicon import ${paths.map(toShellPath).join(" ")} --force`;

export function describeEdit({ differences }: ManualEdit, verb: "has" | "had"): string[] {
  return describeDifferences(differences, `it ${verb}`, "the source gives");
}

export function describeDifferences(
  differences: Difference[],
  left: string,
  right: string,
): string[] {
  return formatTruncatedLines(differences, MAX_LINES, (each) =>
    describeDifference(each, left, right),
  );
}

export function describeUnreadable(parsed: Exclude<ParsedLexicon, { kind: "candidate" }>): string {
  if (parsed.kind === "other") return "It holds no lexicon.";
  return describeParseError(parsed)
    .replace(/ Fix it there\.$/, "")
    .replace(/^line/, "At line");
}

/** The message to print, and the base file to keep, when a build overwrites a manual edit. */
export function describeOverwrittenEdit(file: JsonFile, edit: ManualEdit): LostEdit {
  const { base } = edit;
  const { opening, advice } = getWording(file, edit);
  return {
    describe: (backupPath) =>
      [
        opening,
        ...describeEdit(edit, "had"),
        `  A copy is in ${toDisplayPath(backupPath)}`,
        `  ${advice}: ${formatImportCommand([backupPath])}`,
      ].join("\n"),
    companion:
      base === undefined
        ? undefined
        : { ending: BASE_FILE.ending, content: serialize({ version: BASE_FILE.version, base }) },
  };
}

function getWording(
  { path, parsed }: JsonFile,
  edit: ManualEdit,
): { opening: string; advice: string } {
  if (parsed.kind !== "candidate") {
    return {
      opening: `${path} could not be read, so it is built again. ${describeUnreadable(parsed)}`,
      advice: "If it has an edit that you want, fix the copy and run",
    };
  }
  if (edit.isCertain) {
    return {
      opening: `${path} was edited outside its source, and this build drops the edit:`,
      advice: "To take the edit into the source, run",
    };
  }
  return {
    opening: `${path} may have been edited: nothing here shows that a build gave it. This build changes:`,
    advice: "To take that back into the source, run",
  };
}

export function readBackupBase(path: string): unknown {
  const stored = readJsonObject(path + BASE_FILE.ending);
  return stored.version === BASE_FILE.version ? objectAt(stored, "base") : undefined;
}
