import { statOf, walk } from "../../disk/files.js";

function stampOf(path: string): string {
  const stats = statOf(path);
  return stats ? `${stats.ino} ${stats.size} ${stats.ctimeMs}` : "";
}

/** Files as they were at one moment. Asking them, unlike a watch, survives their folder being replaced. */
export class Watched {
  private readonly files = new Map<string, string>();
  private readonly folders = new Map<string, string>();
  private readonly listing: string;

  /** @param ignored A file that the build itself writes. */
  constructor(
    private readonly trees: [folder: string, extension: string][],
    others: string[] = [],
    private readonly ignored?: string,
  ) {
    const listed = this.list();
    this.listing = listed.join("\0");
    this.add([...listed, ...others]);
  }

  add(paths: string[]): void {
    for (const path of paths)
      if (path !== this.ignored && !this.files.has(path)) this.files.set(path, stampOf(path));
  }

  hasChanged(): boolean {
    const differs = (stamps: Map<string, string>): boolean =>
      [...stamps].some(([path, stamp]) => stampOf(path) !== stamp);
    return (
      differs(this.files) || (differs(this.folders) && this.list().join("\0") !== this.listing)
    );
  }

  private list(): string[] {
    const folders = new Set<string>();
    const files = this.trees.flatMap(([folder, extension]) => {
      try {
        return walk(folder, extension, folders).map(({ path }) => path);
      } catch {
        return [];
      }
    });
    this.folders.clear();
    for (const folder of [...folders, ...this.trees.map(([top]) => top)])
      this.folders.set(folder, stampOf(folder));
    return files.filter((path) => path !== this.ignored);
  }
}
