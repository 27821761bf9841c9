import { createSourceFile, getDirectoryPath, type CompilerHost } from "@typespec/compiler";

/** Returns a host that serves `files` (by absolute path) from memory, and the rest from `base`. */
export function createOverlayHost(
  base: CompilerHost,
  files: ReadonlyMap<string, string>,
): CompilerHost {
  const folders = new Set<string>();
  for (const path of files.keys()) {
    for (let dir = getDirectoryPath(path); !folders.has(dir); dir = getDirectoryPath(dir)) {
      folders.add(dir);
    }
  }
  const isInMemory = (path: string): boolean => files.has(path) || folders.has(path);
  return {
    ...base,
    async readFile(path) {
      const text = files.get(path);
      return text === undefined ? base.readFile(path) : createSourceFile(text, path);
    },
    async stat(path) {
      if (!isInMemory(path)) return base.stat(path);
      return { isFile: () => files.has(path), isDirectory: () => folders.has(path) };
    },
    realpath: (path) =>
      isInMemory(path) ? base.realpath(path).catch(() => path) : base.realpath(path),
  };
}
