/** All the file changes that a command wants, for `applyWritePlan`. */
export interface WritePlan {
  /** The project's folder, in which backups are kept. */
  root: string;
  writes: FileWrite[];
  deletions?: FileDeletion[];
  /**
   * Files that seem to hold nothing but the tool's output, with the text that was compared.
   * They are backed up like any other, but the user is not told.
   */
  upToDate?: { path: string; content: string }[];
}

interface Change {
  path: string;
  /** The user maintains this file, so its content never counts as the tool's output. */
  isUserFile?: boolean;
  /** Set if this change is known to discard someone's edit. The file is then backed up even if git has it. */
  loss?: LostEdit;
}

export interface FileWrite extends Change {
  content: string | Uint8Array;
  /** The output folder. Below it, an existing file or folder that differs from `path` only in case is renamed. */
  within?: string;
}

export interface FileDeletion extends Change {
  /** The folder that the file must be inside once links are followed. Subfolders that become empty are removed. */
  within: string;
}

/** A change, with the file that it really affects once links are followed. */
export type Resolved<T> = T & { realPath: string };

export interface LostEdit {
  /** Returns the note for the user. */
  describe(backupPath: string): string;
  /** A file to store beside the backup, named like it plus `ending`. */
  companion?: { ending: string; content: string };
}
