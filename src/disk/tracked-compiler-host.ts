import { createSourceFile, type CompilerHost, type SourceFile } from "@typespec/compiler";
import { statSync } from "node:fs";
import { toDisplayPath } from "./paths.js";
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
  const bytes = readBytes(path);
  // The compiler's own error does not name the file. PowerShell 5 writes UTF-16 when output is redirected.
  if (/^(fffe|feff)/.test(bytes.toString("hex", 0, 2)))
    throw new Error(
      `${toDisplayPath(path)} is encoded as UTF-16, which TypeSpec cannot read. Save it as UTF-8.`,
    );
  const text = bytes.toString();
  return /^[\uFEFF\uFFFD]/.test(text) ? undefined : createSourceFile(text, path);
}
