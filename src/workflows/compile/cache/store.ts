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

/**
 * Adds this package's code and the compiler's version to the build's inputs. Call it while the journal is
 * recording.
 */
export function noteOwnCode(): void {
  // The command's entry names its chunks by hash, so it changes whenever any of the code does.
  for (const name of ["package.json", "dist/cli.js"]) readIfPresent(join(PACKAGE_ROOT, name));
  // The search stops at the copy of the compiler that Node would load.
  for (const folder of foldersUp(PACKAGE_ROOT))
    if (readIfPresent(join(folder, "node_modules/@typespec/compiler/package.json"))) break;
}

/** Caches what the same command would print next time, if no input changes. An error while saving is ignored. */
export function storeBuild(
  args: string[],
  journal: Journal,
  transcript: Transcript,
  exitCode: StoredBuild["exitCode"],
): void {
  const snapshot = factsAfter(journal);
  removeLeftoversAround(snapshot);
  const path = cachePathFor(args);
  if (!path || !journal.isComplete) return;
  const stored: StoredBuild = {
    version: CACHE_VERSION,
    circumstances: cacheKey(args),
    facts: snapshot,
    transcript,
    exitCode,
  };
  const json = JSON.stringify(stored);
  writeOwnFile(path, `${digestOf(json)}\n${json}`);
}

/** What the build read from the disk, updated with the build's own writes. */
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
  const applyChangesToListing = (folder: string, extension: string, files: string[]): string[] => {
    const entries = new Set(files);
    for (const path of changed) {
      const isInside = path.startsWith(folder + sep) && path.endsWith(extension);
      if (!isInside || path.slice(folder.length).split(sep).some(isSkippedName)) continue;
      if (contents.get(path) === undefined) entries.delete(path);
      else if (!entries.has(path))
        for (const entry of factsOf({ path, real: resolveExisting(path) })) entries.add(entry);
    }
    return [...entries];
  };
  return {
    variable: [...variables].map((name) => [name, PROBES.variable(name)]),
    kind: [...kinds]
      .filter(([path]) => contents.get(path) === undefined)
      .map(([path, kind]) => [path, touched.has(path) ? PROBES.kind(path) : kind]),
    listing: listings.map(({ folder, extension, files }) => [
      `${extension} ${folder}`,
      digestOfList(applyChangesToListing(folder, extension, files)),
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
