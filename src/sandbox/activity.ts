const REMEMBERED = 50;

/** Something that happened in the sandbox, in a line. */
export interface Happening {
  kind: "write" | "refusal" | "warning" | "notice";
  text: string;
  time: number;
  /** Of the record that was written. */
  uri?: string;
}

export class Activity {
  /** The newest first. */
  readonly recent: Happening[] = [];
  readonly listeners = new Set<(happening: Happening) => void>();

  tell(kind: Happening["kind"], text: string, uri?: string): void {
    const happening = { kind, text, time: Date.now(), uri };
    this.recent.unshift(happening);
    this.recent.splice(REMEMBERED);
    for (const listener of this.listeners) listener(happening);
  }
}
