import { join, resolve } from "node:path";
import { isObject } from "../common/json.js";
import { readJsonObject } from "../disk/json-files.js";

/** The command-line arguments that choose which lexicons and folder a command works on. */
export interface ProjectArgs {
  patterns?: string[];
  folder?: string;
}

/** Reads the arguments of the `compile` script that an earlier release, or typelex, added to package.json. */
export function readBuildScriptArgs(root: string): ProjectArgs {
  const scripts = readJsonObject(join(root, "package.json")).scripts;
  const commands = Object.values(isObject(scripts) ? scripts : {}).map(String);
  const compileCommand = commands
    .map((each) => /(?:tsp-lexicon|typelex) compile[^&|;]*/.exec(each)?.[0])
    .find(Boolean);
  const out = /--(?:lexicons|out)[ =](?:"([^"]+)"|'([^']+)'|(\S+))/
    .exec(compileCommand ?? "")
    ?.slice(1)
    .find(Boolean);
  return {
    patterns: compileCommand?.match(/[\w.-]+\.\*/g) ?? undefined,
    folder: out && resolve(root, out),
  };
}
