import { dirname, join, sep } from "node:path";
import { digestOf } from "../../../disk/digest.js";
import {
  factsOf,
  foldersUp,
  isSkippedName,
  readIfPresent,
  resolveExisting,
} from "../../../disk/files.js";
import type { Journal } from "../../../disk/journal.js";
import { writeOwnFile } from "../../../disk/write/own-files.js";
import { PACKAGE_ROOT } from "../../../project/own-package.js";
import { removeLeftoversAround } from "./leftovers.js";
import {
  CACHE_VERSION,
  cacheKey,
  cachePathFor,
  digestOfList,
  PROBES,
  shortRealPath,
  type Facts,
  type StoredBuild,
  type Transcript,
} from "./stored-build.js";

/** Notes the code that a build runs on. Call it while the journal is kept. */
export function noteOwnCode(): void {
  // The command's entry names its chunks by hash, so it changes whenever any of the code does.
  for (const name of ["package.json", "dist/cli.js"]) readIfPresent(join(PACKAGE_ROOT, name));
  // Up to the copy that Node finds.
  foldersUp(PACKAGE_ROOT).some((folder) =>
    readIfPresent(join(folder, "node_modules/@typespec/compiler/package.json")),
  );
}

/** Stores what the same call would do next, as long as all stays as this build left it. Failing to is no fault. */
export function storeBuild(
  args: string[],
  notes: Journal,
  transcript: Transcript,
  exitCode: StoredBuild["exitCode"],
): void {
  const facts = factsAfter(notes);
  removeLeftoversAround(facts);
  const path = cachePathFor(args);
  if (!path || !notes.isComplete) return;
  const stored: StoredBuild = {
    version: CACHE_VERSION,
    circumstances: cacheKey(args),
    facts,
    transcript,
    exitCode,
  };
  const json = JSON.stringify(stored);
  writeOwnFile(path, `${digestOf(json)}\n${json}`);
}

/** What was seen, as the build's own writes have changed it. */
export function factsAfter({
  contents,
  kinds,
  realPaths,
  listings,
  variables,
  changed,
}: Journal): Facts {
  const touched = new Set(changed);
  for (const path of touched) touched.add(dirname(path));
  const listedWith = (folder: string, extension: string, files: string[]): string[] => {
    const listed = new Set(files);
    for (const path of changed) {
      const isInside = path.startsWith(folder + sep) && path.endsWith(extension);
      if (!isInside || path.slice(folder.length).split(sep).some(isSkippedName)) continue;
      const isDeleted = contents.get(path) === undefined;
      const facts =
        isDeleted || listed.has(path) ? [] : factsOf({ path, real: resolveExisting(path) });
      if (isDeleted) listed.delete(path);
      for (const fact of facts) listed.add(fact);
    }
    return [...listed];
  };
  return {
    variable: [...variables].map((name) => [name, PROBES.variable(name)]),
    kind: [...kinds]
      .filter(([path]) => contents.get(path) === undefined)
      .map(([path, kind]) => [path, touched.has(path) ? PROBES.kind(path) : kind]),
    listing: listings.map(({ folder, extension, files }) => [
      `${extension} ${folder}`,
      digestOfList(listedWith(folder, extension, files)),
    ]),
    content: [...contents].map(([path, content]) => [
      path,
      content === undefined ? "" : digestOf(content),
    ]),
    realPath: [...realPaths].map(([path, real]) => [
      path,
      touched.has(path) ? PROBES.realPath(path) : shortRealPath(path, real),
    ]),
  };
}
