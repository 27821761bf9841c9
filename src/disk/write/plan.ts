/** What a command hands to the gate. */
export interface WritePlan {
  /** The project's folder, in which backups are kept. */
  root: string;
  writes: Write[];
  deletions?: Deletion[];
  /**
   * Files that seem to hold nothing but the tool's output, with the text that was compared.
   * They are backed up like any other, but the user is not told.
   */
  upToDate?: { path: string; content: string }[];
}

interface Change {
  path: string;
  /** The user maintains this file, so what it holds never counts as the tool's output. */
  isUserFile?: boolean;
  /** Set where it is known that this drops someone's edit. It gets a backup even if git holds it. */
  loss?: Loss;
}

export interface Write extends Change {
  content: string | Uint8Array;
}

export interface Deletion extends Change {
  /** The folder that it must really be in. Folders below that go too, if this empties them. */
  within: string;
}

/** A change, with the file that it really affects once links are followed. */
export type Resolved<T> = T & { real: string };

export interface Loss {
  /** What to tell the user, given the path of the backup. */
  describe(copy: string): string;
  /** A file to keep beside the backup, under its name and this ending. */
  companion?: { ending: string; content: string };
}
