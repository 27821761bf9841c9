import { createSourceFile, type CompilerHost, type SourceFile } from "@typespec/compiler";
import { statSync } from "node:fs";
import { readBytes, resolveLinks, tryStat } from "./tracked-fs.js";

/**
 * Wraps a compiler host so that its reads are recorded in the access log. The reads are synchronous, because
 * the compiler awaits one file at a time, and each trip to the thread pool costs more than the read.
 */
export function createTrackedHost(base: CompilerHost): CompilerHost {
  return {
    ...base,
    // The second call throws the error that the compiler expects.
    stat: async (path) => tryStat(path) ?? statSync(path),
    realpath: async (path) => resolveLinks(path),
    readFile: async (path) => readUtf8(path) ?? base.readFile(path),
  };
}

/** Returns undefined for a file with a byte-order mark, which the compiler strips or reports. */
function readUtf8(path: string): SourceFile | undefined {
  const text = readBytes(path).toString();
  return /^[\uFEFF\uFFFD]/.test(text) ? undefined : createSourceFile(text, path);
}
