/** Notes all that a build learns from outside itself, so that a later one can tell that nothing differs. */

export interface Journal {
  /** Undefined for a file that could not be read. */
  contents: Map<string, Uint8Array | string | undefined>;
  kinds: Map<string, string>;
  realPaths: Map<string, string>;
  listings: { folder: string; extension: string; files: string[] }[];
  variables: Set<string>;
  /** The files that it wrote or deleted. */
  changed: Set<string>;
  /** Cleared by anything whose effect on the next build is not known. */
  isComplete: boolean;
}

let current: Journal | undefined;

/** Undefined unless a build is being noted. */
export function journal(): Journal | undefined {
  return current;
}

/** @param onEnd Gets the journal even if the work fails. */
export async function withJournal<T>(
  work: () => Promise<T>,
  onEnd?: (notes: Journal) => void,
): Promise<[T, Journal]> {
  const notes: Journal = {
    contents: new Map(),
    kinds: new Map(),
    realPaths: new Map(),
    listings: [],
    variables: new Set(),
    changed: new Set(),
    isComplete: true,
  };
  current = notes;
  try {
    return [await work(), notes];
  } finally {
    current = undefined;
    onEnd?.(notes);
  }
}

export function markUncacheable(): void {
  if (current) current.isComplete = false;
}

/** @param content Undefined for a file that was deleted. */
export function noteChange(path: string, content: string | Uint8Array | undefined): void {
  current?.contents.set(path, content);
  current?.changed.add(path);
  // What is said of the folder may now be another thing.
  if (content === undefined) markUncacheable();
}
