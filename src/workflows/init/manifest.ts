import { dirname, join } from "node:path";
import { statOf } from "../../disk/files.js";
import type { Patterns } from "../../lexicon/patterns.js";
import { foldersInRepository } from "../../project/layout.js";
import { argumentsInScripts } from "../../project/scripts.js";
import { EditableJson } from "./editable-json.js";

export const BUILD_SCRIPT = "build:lexicons";
const EXTENSION = "typespec.typespec-vscode";

export function openManifest(root: string): EditableJson {
  return new EditableJson(
    join(root, "package.json"),
    '{\n  "private": true,\n  "type": "module"\n}\n',
  );
}

/** Adds the build script if it is missing. Returns a warning if the user's own script would build something else. */
export function addBuildScript(
  manifest: EditableJson,
  patterns: Patterns,
  folder: string,
): string | undefined {
  const script = "tsp-lexicon compile";
  const existing = manifest.get("scripts", BUILD_SCRIPT);
  if (existing === undefined) manifest.set(["scripts", BUILD_SCRIPT], script);
  const scriptArgs = argumentsInScripts(dirname(manifest.path));
  const hasSameArgs =
    patterns.written.every((pattern) => scriptArgs.patterns?.includes(pattern) ?? true) &&
    (scriptArgs.folder ?? folder) === folder;
  if (
    existing === undefined ||
    (hasSameArgs && /(tsp-lexicon|typelex) compile/.test(String(existing)))
  )
    return undefined;
  return `Kept your ${BUILD_SCRIPT} script. To build these lexicons, it should run just: ${script}`;
}

export function recommendExtension(root: string): EditableJson {
  const file = new EditableJson(join(root, ".vscode", "extensions.json"), "{}\n");
  const recommendations = file.get("recommendations");
  if (!Array.isArray(recommendations)) file.set(["recommendations"], [EXTENSION]);
  else if (!recommendations.includes(EXTENSION)) file.set(["recommendations", -1], EXTENSION);
  return file;
}

/** An app in a monorepo often shares the `lexicons` of a folder above it. */
export function findLexicons(root: string): string {
  const folders = foldersInRepository(root);
  const isInRepository = statOf(join(folders.at(-1) ?? root, ".git"));
  const candidates = (isInRepository ? folders : folders.slice(0, 3)).map((each) =>
    join(each, "lexicons"),
  );
  return (
    candidates.find((path) => statOf(path)?.isDirectory() && path !== root) ??
    join(root, "lexicons")
  );
}
