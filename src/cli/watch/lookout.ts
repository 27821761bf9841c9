import { watch, type FSWatcher } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { statOf, walk } from "../../disk/files.js";
import type { Journal } from "../../disk/journal.js";

/** How often to look where the system will not say, as when it has run out of watches. */
const POLL_MS = 1000;

/** Wakes when a path that a build depends on may have changed, whether or not it exists yet. */
export class Lookout {
  private watchers: FSWatcher[] = [];
  private hasEvent = false;
  private mustPoll = false;
  private resume = (): void => {};

  /** Folders are watched, and never files, since a file's watch ends when an editor or git replaces it. */
  follow(seen: Journal): void {
    const paths = pathsIn(seen);
    const listed = new Set<string>();
    for (const { folder, extension } of seen.listings) {
      try {
        for (const { real } of walk(folder, extension, listed)) addWithFolders(paths, real);
      } catch {
        // It is gone, which the folder above it will see undone.
      }
    }
    // A folder that was made again under the same name needs a new watch, so all are made again.
    this.close();
    this.mustPoll = false;
    for (const folder of new Set([...listed, ...[...paths].map(dirname)])) {
      if (!statOf(folder)?.isDirectory()) continue;
      const onEvent = (_kind: string, name: string | null): void => {
        if (name === null || listed.has(folder) || paths.has(join(folder, name))) this.wake();
      };
      try {
        this.watchers.push(watch(folder, onEvent).on("error", () => this.wake()));
      } catch {
        this.mustPoll = true;
      }
    }
  }

  wake(): void {
    this.hasEvent = true;
    this.resume();
  }

  async nextEvent(): Promise<void> {
    const timer = this.mustPoll ? setTimeout(() => this.wake(), POLL_MS) : undefined;
    if (!this.hasEvent) await new Promise<void>((resume) => (this.resume = resume));
    this.hasEvent = false;
    clearTimeout(timer);
  }

  close(): void {
    for (const watcher of this.watchers.splice(0)) watcher.close();
  }
}

/** Of what is installed, only what is missing counts: a package is not edited. */
function pathsIn({ contents, kinds, realPaths }: Journal): Set<string> {
  const paths = new Set<string>();
  for (const path of [...contents.keys(), ...kinds.keys(), ...realPaths.values()].filter(Boolean)) {
    const full = resolve(path);
    if (!full.includes(`${sep}node_modules${sep}`) || kinds.get(path) === "")
      addWithFolders(paths, full);
  }
  return paths;
}

function addWithFolders(paths: Set<string>, path: string): void {
  for (let each = path; !paths.has(each); each = dirname(each)) paths.add(each);
}
