import { dirname, join, sep } from "node:path";
import { digestOf } from "../../../disk/digest.js";
import type { FileAccessLog } from "../../../disk/file-access-log.js";
import {
  isSkippedName,
  listFoldersUpToRoot,
  readIfPresent,
  resolveLinksIfExists,
  toListingEntries,
} from "../../../disk/tracked-fs.js";
import { tryWriteStateFile } from "../../../disk/write/state-files.js";
import { PACKAGE_ROOT } from "../../../project/package-info.js";
import {
  CACHE_VERSION,
  cacheKey,
  compactRealPath,
  getCachePath,
  hashFileList,
  PROBES,
  type CachedBuild,
  type InputSnapshot,
  type Transcript,
} from "./cached-build.js";
import { removeStaleTempFiles } from "./remove-temp-files.js";

/**
 * Adds this package's code and the compiler's version to the build's inputs. Call it while the access log is
 * recording.
 */
export function trackOwnCode(): void {
  // The command's entry names its chunks by hash, so it changes whenever any of the code does.
  for (const name of ["package.json", "dist/cli.js"]) readIfPresent(join(PACKAGE_ROOT, name));
  // The search stops at the copy of the compiler that Node would load.
  for (const folder of listFoldersUpToRoot(PACKAGE_ROOT))
    if (readIfPresent(join(folder, "node_modules/@typespec/compiler/package.json"))) break;
}

/** Caches what the same command would print next time, if no input changes. An error while saving is ignored. */
export function saveCachedBuild(
  args: string[],
  accessLog: FileAccessLog,
  transcript: Transcript,
  exitCode: CachedBuild["exitCode"],
): void {
  const snapshot = takeInputSnapshot(accessLog);
  removeStaleTempFiles(snapshot);
  const path = getCachePath(args);
  if (!path || !accessLog.isCacheable) return;
  const stored: CachedBuild = {
    version: CACHE_VERSION,
    circumstances: cacheKey(args),
    facts: snapshot,
    transcript,
    exitCode,
  };
  const json = JSON.stringify(stored);
  tryWriteStateFile(path, `${digestOf(json)}\n${json}`);
}

/** What the build read from the disk, updated with the build's own writes. */
export function takeInputSnapshot({
  contents,
  kinds,
  realPaths,
  listings,
  variables,
  changed,
}: FileAccessLog): InputSnapshot {
  const touched = new Set(changed);
  for (const path of touched) touched.add(dirname(path));
  const applyChangesToListing = (folder: string, extension: string, files: string[]): string[] => {
    const entries = new Set(files);
    for (const path of changed) {
      const isInside = path.startsWith(folder + sep) && path.endsWith(extension);
      if (!isInside || path.slice(folder.length).split(sep).some(isSkippedName)) continue;
      if (contents.get(path) === undefined) entries.delete(path);
      else if (!entries.has(path))
        for (const entry of toListingEntries({ path, realPath: resolveLinksIfExists(path) }))
          entries.add(entry);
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
      hashFileList(applyChangesToListing(folder, extension, files)),
    ]),
    content: [...contents].map(([path, content]) => [
      path,
      content === undefined ? "" : digestOf(content),
    ]),
    realPath: [...realPaths].map(([path, real]) => [
      path,
      touched.has(path) ? PROBES.realPath(path) : compactRealPath(path, real),
    ]),
  };
}
