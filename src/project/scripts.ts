import { join, resolve } from "node:path";
import { isObject } from "../common/json.js";
import { readJsonObject } from "../disk/read.js";

/** What a command line says of the project. It chooses what is worked on. */
export interface Arguments {
  patterns?: string[];
  folder?: string;
}

/** What a script that an earlier release, or typelex, added says of the project. */
export function argumentsInScripts(root: string): Arguments {
  const scripts = readJsonObject(join(root, "package.json")).scripts;
  const all = Object.values(isObject(scripts) ? scripts : {}).map(String);
  const call = all
    .map((each) => /(?:tsp-lexicon|typelex) compile[^&|;]*/.exec(each)?.[0])
    .find(Boolean);
  const out = /--(?:lexicons|out)[ =](?:"([^"]+)"|'([^']+)'|(\S+))/
    .exec(call ?? "")
    ?.slice(1)
    .find(Boolean);
  return {
    patterns: call?.match(/[\w.-]+\.\*/g) ?? undefined,
    folder: out && resolve(root, out),
  };
}
