/** The one file watcher, for `compile --watch` and `dev`. */

import { watch, type FSWatcher } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { tryStat, walkFolder } from "../../../disk/tracked-fs.js";
import { isStateFile } from "../../../disk/write/state-files.js";
import { isSnapshotCurrent, parseListing, type InputSnapshot } from "../cache/cached-build.js";

/** Editors and git save in several steps. */
const SETTLE_MS = 40;
/** Folders shared with a container or over a network may send no events, so the files are polled too. */
const MIN_POLL_MS = 1000;
/** In a large project, polling slows down so that it takes no more of the time than this. */
const MAX_POLL_SHARE = 0.02;

/** Resolves once a file that these runs read or looked for has changed, or once the signal aborts. */
export async function waitForChange(runs: InputSnapshot[], signal: AbortSignal): Promise<void> {
  const inputs = runs.map(omitUnwatchedFiles);
  const watcher = new FolderWatcher(inputs);
  const wake = (): void => watcher.wake();
  signal.addEventListener("abort", wake);
  try {
    while (!signal.aborted) {
      await sleep(SETTLE_MS);
      const start = performance.now();
      watcher.refresh();
      if (signal.aborted || !inputs.every(isSnapshotCurrent)) return;
      await watcher.nextEvent(Math.max(MIN_POLL_MS, (performance.now() - start) / MAX_POLL_SHARE));
    }
  } finally {
    signal.removeEventListener("abort", wake);
    watcher.close();
  }
}

/** Omits the tool's own records, which other commands update, and targets' folders, which tools such as Cargo fill. */
function omitUnwatchedFiles(snapshot: InputSnapshot): InputSnapshot {
  return {
    ...snapshot,
    content: snapshot.content.filter(([path]) => !isStateFile(path)),
    kind: snapshot.kind.filter(([path]) => !isStateFile(path)),
    listing: snapshot.listing.filter(([subject]) => parseListing(subject).extension !== ""),
  };
}

/** Watches folders and never files, since a file's watch ends when an editor or git replaces it. */
class FolderWatcher {
  private watchers: FSWatcher[] = [];
  private hasEvent = false;
  private resume = (): void => {};

  constructor(private readonly inputs: InputSnapshot[]) {}

  /** Recreates all watches, since a folder that was recreated under the same name needs a new one. */
  refresh(): void {
    const paths = new Set<string>();
    for (const path of this.inputs.flatMap(listWatchedPaths)) addWithAncestors(paths, path);
    const listedFolders = new Set<string>();
    for (const [subject] of this.inputs.flatMap(({ listing }) => listing)) {
      const { folder, extension } = parseListing(subject);
      try {
        for (const { realPath } of walkFolder(folder, extension, listedFolders))
          addWithAncestors(paths, realPath);
      } catch {
        // It is gone. The watch on the folder above will see it come back.
      }
    }
    this.close();
    this.hasEvent = false;
    for (const folder of new Set([...listedFolders, ...[...paths].map(dirname)])) {
      if (!tryStat(folder)?.isDirectory()) continue;
      const onEvent = (_kind: string, name: string | null): void => {
        if (name === null || listedFolders.has(folder) || paths.has(join(folder, name)))
          this.wake();
      };
      try {
        this.watchers.push(watch(folder, onEvent).on("error", () => this.wake()));
      } catch {
        // The system has run out of watches, which polling makes up for.
      }
    }
  }

  wake(): void {
    this.hasEvent = true;
    this.resume();
  }

  async nextEvent(timeoutMs: number): Promise<void> {
    const timer = setTimeout(() => this.wake(), timeoutMs);
    if (!this.hasEvent) await new Promise<void>((resume) => (this.resume = resume));
    clearTimeout(timer);
  }

  close(): void {
    for (const watcher of this.watchers.splice(0)) watcher.close();
  }
}

/** Inside node_modules only missing files count, since nobody edits a package. */
function listWatchedPaths({ content, kind, realPath }: InputSnapshot): string[] {
  const missing = kind.flatMap(([path, fileKind]) => (fileKind === "" ? resolve(path) : []));
  const linkTargets = realPath.map(([path, real]) => real.slice(1) || path);
  const present = [...[...content, ...kind].map(([path]) => path), ...linkTargets]
    .map((path) => resolve(path))
    .filter((path) => !path.includes(`${sep}node_modules${sep}`));
  return [...missing, ...present];
}

function addWithAncestors(paths: Set<string>, path: string): void {
  for (let each = path; !paths.has(each); each = dirname(each)) paths.add(each);
}
