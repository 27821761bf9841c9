import { objectAt, serialize } from "../../../common/json.js";
import { linesOfSome } from "../../../common/text.js";
import { readJsonObject, shownPath, typedPath, type JsonFile } from "../../../disk/read.js";
import type { Loss } from "../../../disk/write/plan.js";
import { describeDifference, type Difference } from "../../../lexicon/difference.js";
import { describeBreak, type Parsed } from "../../../lexicon/reading/read.js";
import type { Edit } from "./find-edits.js";

const MAX_LINES = 10;
/** A file beside the backup holds the lexicon as it was before the edit, so that only the edit is imported. */
const BASE_FILE = { ending: ".base", version: 1 };

export const importCommandFor = (paths: string[]): string =>
  `tsp-lexicon import ${paths.map(typedPath).join(" ")} --force`;

export function describeEdit({ differences }: Edit, verb: "has" | "had"): string[] {
  return describeDifferences(differences, `it ${verb}`, "the source gives");
}

export function describeDifferences(
  differences: Difference[],
  left: string,
  right: string,
): string[] {
  return linesOfSome(differences, MAX_LINES, (each) => describeDifference(each, left, right));
}

export function whyUnreadable(parsed: Exclude<Parsed, { kind: "candidate" }>): string {
  if (parsed.kind === "other") return "It holds no lexicon.";
  return describeBreak(parsed)
    .replace(/ Fix it there\.$/, "")
    .replace(/^line/, "At line");
}

/** The message to print, and the base file to keep, when a build overwrites a manual edit. */
export function lossOf(file: JsonFile, edit: Edit): Loss {
  const { base } = edit;
  const { opening, advice } = getWording(file, edit);
  return {
    describe: (backupPath) =>
      [
        opening,
        ...describeEdit(edit, "had"),
        `  A copy is in ${shownPath(backupPath)}`,
        `  ${advice}: ${importCommandFor([backupPath])}`,
      ].join("\n"),
    companion:
      base === undefined
        ? undefined
        : { ending: BASE_FILE.ending, content: serialize({ version: BASE_FILE.version, base }) },
  };
}

function getWording({ path, parsed }: JsonFile, edit: Edit): { opening: string; advice: string } {
  if (parsed.kind !== "candidate") {
    return {
      opening: `${path} could not be read, so it is built again. ${whyUnreadable(parsed)}`,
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

export function readBaseOfCopy(path: string): unknown {
  const stored = readJsonObject(path + BASE_FILE.ending);
  return stored.version === BASE_FILE.version ? objectAt(stored, "base") : undefined;
}
