import { dirname, join } from "node:path";
import { tryStat } from "../../disk/tracked-fs.js";
import type { NsidPatterns } from "../../lexicon/nsid-patterns.js";
import { readBuildScriptArgs } from "../../project/build-script-args.js";
import { listFoldersUpToGitRoot } from "../../project/file-layout.js";
import { EditableJson } from "./editable-json.js";

export const BUILD_SCRIPT = "build:lexicons";
const EXTENSION = "typespec.typespec-vscode";

export function openPackageJson(root: string): EditableJson {
  return new EditableJson(
    join(root, "package.json"),
    '{\n  "private": true,\n  "type": "module"\n}\n',
  );
}

/** Adds the build script if it is missing. Returns a warning if the user's own script would build something else. */
export function addBuildScript(
  manifest: EditableJson,
  patterns: NsidPatterns,
  folder: string,
): string | undefined {
  const script = "tsp-lexicon compile";
  const existing = manifest.get("scripts", BUILD_SCRIPT);
  if (existing === undefined) manifest.set(["scripts", BUILD_SCRIPT], script);
  const scriptArgs = readBuildScriptArgs(dirname(manifest.path));
  const hasSameArgs =
    patterns.entries.every((pattern) => scriptArgs.patterns?.includes(pattern) ?? true) &&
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
export function findLexiconFolder(root: string): string {
  const folders = listFoldersUpToGitRoot(root);
  const isInRepository = tryStat(join(folders.at(-1) ?? root, ".git"));
  const candidates = (isInRepository ? folders : folders.slice(0, 3)).map((each) =>
    join(each, "lexicons"),
  );
  return (
    candidates.find((path) => tryStat(path)?.isDirectory() && path !== root) ??
    join(root, "lexicons")
  );
}
