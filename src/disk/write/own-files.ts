/** The files that the tool keeps for itself, on one machine. Losing one costs only time or a spare copy. */

import { existsSync, readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { isObject } from "../../common/json.js";
import { foldersUp } from "../files.js";
import { writeWhole } from "./replace.js";

export const OWN_FOLDER = ".tsp-lexicon";
const RECORDS = join("node_modules", ".cache", "typespec-lexicon-records");
const VERSION = 1;

export function isOwnFile(path: string): boolean {
  return [OWN_FOLDER, RECORDS].some((folder) => path.includes(sep + folder + sep));
}

export function makeIgnoredFolder(folder: string): string {
  const path = join(folder, ".gitignore");
  if (!existsSync(path)) writeWhole(path, "*\n");
  return folder;
}

/** Failing to write it is no fault. */
export function writeOwnFile(path: string, content: string): void {
  try {
    writeWhole(path, content);
  } catch {
    // The next run does without.
  }
}

/** What the tool remembers between runs: in node_modules, or in its own folder where there is no package. */
export class OwnRecords {
  private readonly home: string;
  private readonly folder: string;

  constructor(root: string) {
    const installed = foldersUp(root).find((each) => existsSync(join(each, "node_modules")));
    this.home = installed ?? root;
    const isPackage = installed !== undefined || existsSync(join(root, "package.json"));
    this.folder = join(this.home, isPackage ? RECORDS : OWN_FOLDER);
  }

  /** A path as records hold it, so that the project can be moved. */
  nameOf(path: string): string {
    return relative(this.home, path).replaceAll("\\", "/");
  }

  pathOf(name: string): string {
    return join(this.home, name);
  }

  fileOf(record: string): string {
    return join(this.folder, `${record}.json`);
  }

  /** Undefined if it is missing, damaged or of another version. */
  read(record: string): Record<string, unknown> | undefined {
    try {
      const value: unknown = JSON.parse(readFileSync(this.fileOf(record), "utf8"));
      return isObject(value) && value.version === VERSION ? value : undefined;
    } catch {
      return undefined;
    }
  }

  /** Returns the file's text, or undefined if it could not be written, which is no fault. */
  write(record: string, value: object): string | undefined {
    const text = JSON.stringify({ version: VERSION, ...value });
    try {
      makeIgnoredFolder(this.folder);
      writeWhole(this.fileOf(record), text);
      return text;
    } catch {
      return undefined;
    }
  }
}
