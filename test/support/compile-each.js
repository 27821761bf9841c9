// Plain JavaScript, because test/package copies this file into a project that has its own Node and compiler.
import {
  compile,
  createSourceFile,
  getSourceLocation,
  NodeHost,
  normalizePath,
} from "@typespec/compiler";
import { writeFileSync } from "node:fs";

/** Compiles each source with the library installed in `folder` as `library`. The JSON stays in memory. */
export async function compileEach(folder, library, sources) {
  const entry = normalizePath(`${folder}/case.tsp`);
  writeFileSync(entry, "");
  const libraryFiles = new Map();
  const parseCache = new WeakMap();
  const results = [];
  for (const source of sources) {
    const text = `import "${library}";\n${source}`;
    const docs = {};
    const host = {
      ...NodeHost,
      parseCache,
      logSink: { log() {} },
      async readFile(path) {
        if (path === entry) return createSourceFile(text, path);
        if (!libraryFiles.has(path)) libraryFiles.set(path, NodeHost.readFile(path));
        return libraryFiles.get(path);
      },
      mkdirp: async (path) => path,
      async writeFile(_path, content) {
        const document = JSON.parse(content);
        docs[document.id] = document;
      },
    };
    const outputDir = normalizePath(`${folder}/case-output`);
    const { diagnostics } = await compile(host, entry, { emit: [library], outputDir });
    const problems = diagnostics.map(({ code, severity, target }) => {
      const location = getSourceLocation(target);
      const at = location?.file.path === entry ? text.slice(location.pos, location.end) : undefined;
      return { code: code.replace("typespec-lexicon/", ""), severity, at };
    });
    results.push({ problems, docs });
  }
  return results;
}
