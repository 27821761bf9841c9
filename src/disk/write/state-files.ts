/** The tool's own state on this machine. Losing it costs only time or an unnecessary backup. */

import { existsSync, readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { isObject } from "../../common/json.js";
import { listFoldersUpToRoot } from "../tracked-fs.js";
import { writeFileAtomic } from "./atomic-write.js";

export const STATE_FOLDER = ".tsp-lexicon";
const CACHE_FOLDER = join("node_modules", ".cache", "typespec-lexicon-records");
const VERSION = 1;

export function isStateFile(path: string): boolean {
  return [STATE_FOLDER, CACHE_FOLDER].some((folder) => path.includes(sep + folder + sep));
}

export function makeIgnoredFolder(folder: string): string {
  const path = join(folder, ".gitignore");
  if (!existsSync(path)) writeFileAtomic(path, "*\n");
  return folder;
}

/** Errors are ignored. */
export function tryWriteStateFile(path: string, content: string): void {
  try {
    writeFileAtomic(path, content);
  } catch {
    // The next run works without the file.
  }
}

/** JSON files that persist between runs: in node_modules, or in `.tsp-lexicon` if there is no package. */
export class StateStore {
  private readonly baseFolder: string;
  private readonly folder: string;

  constructor(root: string) {
    const installRoot = listFoldersUpToRoot(root).find((each) =>
      existsSync(join(each, "node_modules")),
    );
    this.baseFolder = installRoot ?? root;
    const isPackage = installRoot !== undefined || existsSync(join(root, "package.json"));
    this.folder = join(this.baseFolder, isPackage ? CACHE_FOLDER : STATE_FOLDER);
  }

  /** Converts a path to the relative form that is stored, so that the project can be moved. */
  toStoredPath(path: string): string {
    return relative(this.baseFolder, path).replaceAll("\\", "/");
  }

  fromStoredPath(name: string): string {
    return join(this.baseFolder, name);
  }

  getFilePath(stateName: string): string {
    return join(this.folder, `${stateName}.json`);
  }

  /** Undefined if it is missing, damaged or of another version. */
  read(stateName: string): Record<string, unknown> | undefined {
    try {
      const value: unknown = JSON.parse(readFileSync(this.getFilePath(stateName), "utf8"));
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
      writeFileAtomic(this.getFilePath(stateName), text);
      return text;
    } catch {
      return undefined;
    }
  }
}
