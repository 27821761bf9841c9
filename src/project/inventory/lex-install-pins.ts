import { dirname, join } from "node:path";
import { objectAt } from "../../common/json.js";
import { readJsonFile, readJsonObject } from "../../disk/json-files.js";
import { toDisplayPath } from "../../disk/paths.js";
import { tryStat } from "../../disk/tracked-fs.js";
import type { Project } from "../project.js";

/** The lexicons that lexicons.json pins, which `lex install` manages. */
export interface Pins {
  nsids: Set<string>;
  /** Set if a lexicons.json cannot be parsed, so that `nsids` may be incomplete. */
  error?: string;
}

export function readPins({ root, folder }: Project): Pins {
  const paths = [...new Set([root, dirname(folder), process.cwd()])]
    .map((each) => join(each, "lexicons.json"))
    .filter(tryStat);
  const broken = paths.find((path) => readJsonFile(path).parsed.kind === "broken");
  const nsids = paths
    .map(readJsonObject)
    .flatMap((manifest) => [
      ...[manifest.lexicons ?? []].flat().map(String),
      ...Object.keys(objectAt(manifest, "resolutions") ?? {}),
    ]);
  return {
    nsids: new Set(nsids),
    error:
      broken &&
      `${toDisplayPath(broken)} is not valid JSON, so it is not known what it pins. Fix it first.`,
  };
}
