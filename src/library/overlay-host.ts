import { createSourceFile, getDirectoryPath, type CompilerHost } from "@typespec/compiler";

/** A host that sees some files in memory, by absolute path, in front of another host's. */
export function overlayHost(base: CompilerHost, files: ReadonlyMap<string, string>): CompilerHost {
  const folders = new Set<string>();
  for (const path of files.keys()) {
    for (let each = getDirectoryPath(path); !folders.has(each); each = getDirectoryPath(each)) {
      folders.add(each);
    }
  }
  const isOurs = (path: string): boolean => files.has(path) || folders.has(path);
  return {
    ...base,
    async readFile(path) {
      const text = files.get(path);
      return text === undefined ? base.readFile(path) : createSourceFile(text, path);
    },
    async stat(path) {
      if (!isOurs(path)) return base.stat(path);
      return { isFile: () => files.has(path), isDirectory: () => folders.has(path) };
    },
    realpath: (path) =>
      isOurs(path) ? base.realpath(path).catch(() => path) : base.realpath(path),
  };
}
