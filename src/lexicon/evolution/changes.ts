import { formatPath, show } from "../json.js";
import type { JsonPath } from "../types.js";

/** `stored-data` no longer validates; `old-readers` reject data written under the new version. */
export type Victim = "stored-data" | "old-readers";

export const TIGHTENS: Victim[] = ["stored-data"];
export const LOOSENS: Victim[] = ["old-readers"];
export const BOTH: Victim[] = ["stored-data", "old-readers"];

/** One difference between two versions that matters. This is also what `--json` prints. */
export interface Change {
  /** What `--accept` takes. It holds the new value, so it cannot let a later change through. */
  id: string;
  severity: "break" | "notice";
  lexicon: string;
  path: string;
  message: string;
  /** Null where there was or is nothing. */
  old: unknown;
  new: unknown;
  hurts: Victim[];
}

/** A place in the earlier version, for reporting what changed there. */
export class Spot {
  constructor(
    private readonly changes: Change[],
    private readonly lexicon: string,
    private readonly steps: JsonPath = [],
    private readonly parent?: Spot,
  ) {}

  at(...steps: JsonPath): Spot {
    return new Spot(this.changes, this.lexicon, steps, this);
  }

  private get path(): JsonPath {
    const parts = [this.steps];
    for (let each = this.parent; each; each = each.parent) parts.push(each.steps);
    return parts.reverse().flat();
  }

  /** With no one hurt, a change is only a notice. */
  report(message: string, before: unknown, after: unknown, hurts: Victim[]): void {
    const { lexicon, path } = this;
    const outcome = after === undefined ? `-${word(before)}` : `=${word(after)}`;
    // JSON can hold half a surrogate pair, on which encodeURIComponent throws.
    const steps = path
      .slice(1)
      .map((step) => encodeURIComponent(String(step).replace(/\p{Cs}/gu, word)));
    this.changes.push({
      id: path.length ? `${lexicon}#${steps.join("/")}:${outcome}` : lexicon,
      severity: hurts.length ? "break" : "notice",
      lexicon,
      path: formatPath(path),
      message,
      old: before ?? null,
      new: after ?? null,
      hurts,
    });
  }
}

/** A value in characters that need no quoting in a shell. */
function word(value: unknown): string {
  const text = Array.isArray(value) ? value.join(",") : String(value);
  return text.replace(/[^\w.,:/#+-]/gu, (char) => `%${char.codePointAt(0)?.toString(16)}`);
}

const HARM: Record<Victim, string> = {
  "stored-data": "stored data and old writers' data may no longer validate",
  "old-readers": "old readers may reject new data",
};

export function describeChange(change: Change): string {
  const values = `Was ${show(change.old ?? undefined)}, now ${show(change.new ?? undefined)}.`;
  const harm = change.hurts.map((victim) => HARM[victim]).join(", and ");
  const place = `${change.lexicon} ${change.path}`.trim();
  return `${place}\n  ${change.message} ${values}${harm ? `\n  Who is hurt: ${harm}.` : ""}`;
}
