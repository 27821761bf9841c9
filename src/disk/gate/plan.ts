/** What a command hands to the gate. */
export interface Plan {
  /** The project's folder, in which copies are kept. */
  root: string;
  writes: Write[];
  deletions?: Deletion[];
  /** Files that the tool would have written just as they are, with the text that was compared. */
  upToDate?: { path: string; content: string }[];
}

export interface Write {
  path: string;
  content: string | Uint8Array;
  /** The file is the user's to keep up, so what is written to it never counts as the tool's own. */
  isUsers?: boolean;
  /** Set where it is known that this drops someone's edit. It gets a copy even if git holds it. */
  loss?: Loss;
}

export interface Deletion {
  path: string;
  /** The folder that it must really be in. Folders below that go too, if this empties them. */
  within: string;
  loss?: Loss;
}

export interface Loss {
  /** What to tell the user, given the path of the copy. */
  describe(copy: string): string;
  /** A file to keep beside the copy, under its name and this ending. */
  companion?: { ending: string; content: string };
}
