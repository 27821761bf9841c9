import { getLocationContext, type Program } from "@typespec/compiler";
import { SyntaxKind } from "@typespec/compiler/ast";
import { dirname, join } from "node:path";
import { tryReadDir } from "../../../disk/tracked-fs.js";
import type { BuildDiagnostic } from "../build-diagnostics.js";

/** An import that differs in case from its file works on Windows and macOS, and fails on Linux. */
export function findImportCaseMismatches(program: Program): BuildDiagnostic[] {
  const listings = new Map<string, Set<string>>();
  const getActualName = (folder: string, name: string): string => {
    const names = listings.get(folder) ?? new Set(tryReadDir(folder));
    listings.set(folder, names);
    if (names.has(name)) return name;
    return [...names].find((each) => each.toLowerCase() === name.toLowerCase()) ?? name;
  };

  const diagnostics: BuildDiagnostic[] = [];
  for (const script of program.sourceFiles.values()) {
    if (getLocationContext(program, script).type !== "project") continue;
    for (const statement of script.statements) {
      if (statement.kind !== SyntaxKind.ImportStatement) continue;
      const specifier = statement.path.value.replaceAll("\\", "/");
      if (!specifier.startsWith(".")) continue;
      const segments: string[] = [];
      for (const name of specifier.split("/"))
        segments.push(getActualName(join(dirname(script.file.path), ...segments), name));
      const actual = segments.join("/");
      if (actual === specifier) continue;
      const message = `The import "${specifier}" differs in case from the file's name, so it fails on Linux. Write import "${actual}";`;
      diagnostics.push({ code: "import-case", path: script.file.path, message });
    }
  }
  return diagnostics;
}
