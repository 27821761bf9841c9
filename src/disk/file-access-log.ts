/** Records the files and environment variables that a build uses, so that a later build can tell if any has changed. */

export interface FileAccessLog {
  /** Undefined for a file that could not be read. */
  contents: Map<string, Uint8Array | string | undefined>;
  kinds: Map<string, string>;
  realPaths: Map<string, string>;
  listings: { folder: string; extension: string; files: string[] }[];
  variables: Set<string>;
  /** The files that the build wrote or deleted. */
  changed: Set<string>;
  /** Set to false by anything whose effect on the next build this log cannot capture. */
  isCacheable: boolean;
}

let current: FileAccessLog | undefined;

/** Returns undefined outside `withAccessLog`. */
export function getAccessLog(): FileAccessLog | undefined {
  return current;
}

/** @param onEnd Called with the log even if the work throws. */
export async function withAccessLog<T>(
  work: () => Promise<T>,
  onEnd?: (log: FileAccessLog) => void,
): Promise<[T, FileAccessLog]> {
  const log: FileAccessLog = {
    contents: new Map(),
    kinds: new Map(),
    realPaths: new Map(),
    listings: [],
    variables: new Set(),
    changed: new Set(),
    isCacheable: true,
  };
  current = log;
  try {
    return [await work(), log];
  } finally {
    current = undefined;
    onEnd?.(log);
  }
}

export function markUncacheable(): void {
  if (current) current.isCacheable = false;
}

/** @param content Undefined for a file that was deleted. */
export function recordFileChange(path: string, content: string | Uint8Array | undefined): void {
  current?.contents.set(path, content);
  current?.changed.add(path);
  // Deleting a file may also remove its folder, which the log does not capture.
  if (content === undefined) markUncacheable();
}
