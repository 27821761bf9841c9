import { createSourceFile, type CompilerHost, type SourceFile } from "@typespec/compiler";
import { mkdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { writeWhole } from "./write.js";

/**
 * A host on the real disk that never leaves half a file. It is synchronous underneath: the
 * compiler awaits one file at a time, and each trip to the thread pool costs more than the read.
 */
export function diskHost(base: CompilerHost): CompilerHost {
  return {
    ...base,
    stat: async (path) => statSync(path),
    realpath: async (path) => realpathSync.native(path),
    readFile: async (path) => readUtf8(path) ?? base.readFile(path),
    mkdirp: async (path) => mkdirSync(path, { recursive: true }),
    writeFile: async (path, content) => writeWhole(path, content),
  };
}

/** Undefined for a file with a byte-order mark, which the compiler strips or explains. */
function readUtf8(path: string): SourceFile | undefined {
  const text = readFileSync(path, "utf8");
  return /^[\uFEFF\uFFFD]/.test(text) ? undefined : createSourceFile(text, path);
}
