/** The tool's own state on this machine. Losing it costs only time or an unnecessary backup. */

import { existsSync, readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { isObject } from "../../common/json.js";
import { foldersUp } from "../files.js";
import { writeWhole } from "./replace.js";

export const OWN_FOLDER = ".tsp-lexicon";
const CACHE_FOLDER = join("node_modules", ".cache", "typespec-lexicon-records");
const VERSION = 1;

export function isOwnFile(path: string): boolean {
  return [OWN_FOLDER, CACHE_FOLDER].some((folder) => path.includes(sep + folder + sep));
}

export function makeIgnoredFolder(folder: string): string {
  const path = join(folder, ".gitignore");
  if (!existsSync(path)) writeWhole(path, "*\n");
  return folder;
}

/** Errors are ignored. */
export function writeOwnFile(path: string, content: string): void {
  try {
    writeWhole(path, content);
  } catch {
    // The next run works without the file.
  }
}

/** JSON files that persist between runs: in node_modules, or in `.tsp-lexicon` if there is no package. */
export class OwnRecords {
  private readonly home: string;
  private readonly folder: string;

  constructor(root: string) {
    const installRoot = foldersUp(root).find((each) => existsSync(join(each, "node_modules")));
    this.home = installRoot ?? root;
    const isPackage = installRoot !== undefined || existsSync(join(root, "package.json"));
    this.folder = join(this.home, isPackage ? CACHE_FOLDER : OWN_FOLDER);
  }

  /** Converts a path to the relative form that is stored, so that the project can be moved. */
  nameOf(path: string): string {
    return relative(this.home, path).replaceAll("\\", "/");
  }

  pathOf(name: string): string {
    return join(this.home, name);
  }

  fileOf(stateName: string): string {
    return join(this.folder, `${stateName}.json`);
  }

  /** Undefined if it is missing, damaged or of another version. */
  read(stateName: string): Record<string, unknown> | undefined {
    try {
      const value: unknown = JSON.parse(readFileSync(this.fileOf(stateName), "utf8"));
      return isObject(value) && value.version === VERSION ? value : undefined;
    } catch {
      return undefined;
    }
  }

  /** Returns the file's text, or undefined if it could not be written, which is not an error. */
  write(stateName: string, value: object): string | undefined {
    const text = JSON.stringify({ version: VERSION, ...value });
    try {
      makeIgnoredFolder(this.folder);
      writeWhole(this.fileOf(stateName), text);
      return text;
    } catch {
      return undefined;
    }
  }
}
