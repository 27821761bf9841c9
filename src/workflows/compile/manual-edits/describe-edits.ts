import { objectAt, serialize } from "../../../common/json.js";
import { linesOfSome } from "../../../common/text.js";
import { readJsonObject, shownPath, typedPath, type JsonFile } from "../../../disk/read.js";
import type { Loss } from "../../../disk/write/plan.js";
import { describeDifference, type Difference } from "../../../lexicon/difference.js";
import { describeBreak, type Parsed } from "../../../lexicon/reading/read.js";
import type { Edit } from "./find-edits.js";

const MOST_LINES = 10;
/** Beside the copy of an edited file is what it was before, so that the edit alone can be imported. */
const BASE = { ending: ".base", version: 1 };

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
  return linesOfSome(differences, MOST_LINES, (each) => describeDifference(each, left, right));
}

export function whyUnreadable(parsed: Exclude<Parsed, { kind: "candidate" }>): string {
  if (parsed.kind === "other") return "It holds no lexicon.";
  return describeBreak(parsed)
    .replace(/ Fix it there\.$/, "")
    .replace(/^line/, "At line");
}

/** What a build that overwrites an edit has the gate keep and say. */
export function lossOf({ path, parsed }: JsonFile, edit: Edit): Loss {
  const { base, isCertain } = edit;
  const [opening, advice] =
    parsed.kind !== "candidate"
      ? [
          `${path} could not be read, so it is built again. ${whyUnreadable(parsed)}`,
          "If it has an edit that you want, fix the copy and run",
        ]
      : isCertain
        ? [
            `${path} was edited outside its source, and this build drops the edit:`,
            "To take the edit into the source, run",
          ]
        : [
            `${path} may have been edited: nothing here shows that a build gave it. This build changes:`,
            "To take that back into the source, run",
          ];
  return {
    describe: (copy) =>
      [
        opening,
        ...describeEdit(edit, "had"),
        `  A copy is in ${shownPath(copy)}`,
        `  ${advice}: ${importCommandFor([copy])}`,
      ].join("\n"),
    companion:
      base === undefined
        ? undefined
        : { ending: BASE.ending, content: serialize({ version: BASE.version, base }) },
  };
}

export function readBaseOfCopy(path: string): unknown {
  const stored = readJsonObject(path + BASE.ending);
  return stored.version === BASE.version ? objectAt(stored, "base") : undefined;
}
