import { show, type JsonPath } from "../../common/json.js";

export type Flow = "record" | "request" | "response";

export type Party = "stored-data" | "old-readers" | "old-clients" | "old-servers" | "others";

/** `stored-data`: data from before may no longer validate. `old-readers`: they may reject new data. */
export type Victim = "stored-data" | "old-readers";

export const TIGHTENS: Victim[] = ["stored-data"];
export const LOOSENS: Victim[] = ["old-readers"];
export const BOTH: Victim[] = ["stored-data", "old-readers"];

export function victims(rejectsOld: boolean, allowsNew: boolean): Victim[] {
  if (rejectsOld && allowsNew) return BOTH;
  return rejectsOld ? TIGHTENS : allowsNew ? LOOSENS : [];
}

/** One difference between two versions, before it is known where its data flows. */
export interface Observation {
  lexicon: string;
  path: JsonPath;
  message: string;
  before: unknown;
  after: unknown;
  /** With no one hurt, a change is only a notice. */
  hurts: Victim[];
  /** Ties the id to what `after` does not show, so that accepting it lets no later change through. */
  fingerprint?: string;
  /** It stands for all the differences between two defs. */
  isRetarget?: boolean;
}

/** One difference that matters. This is also what `--json` prints. */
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
  /** Which way validation moved. */
  hurts: Victim[];
  /** Where the data flows. Empty if nothing in the folder leads here. */
  reach: Flow[];
  /** Who notices, given both. */
  affects: Party[];
}

/** A place in the earlier version, for reporting what changed there. */
export class Spot {
  constructor(
    private readonly found: Observation[],
    private readonly lexicon: string,
    private readonly steps: JsonPath = [],
    private readonly parent?: Spot,
  ) {}

  at(...steps: JsonPath): Spot {
    return new Spot(this.found, this.lexicon, steps, this);
  }

  private get path(): JsonPath {
    const parts = [this.steps];
    for (let each = this.parent; each; each = each.parent) parts.push(each.steps);
    return parts.reverse().flat();
  }

  report(message: string, before: unknown, after: unknown, hurts: Victim[]): Observation {
    const observation = { lexicon: this.lexicon, path: this.path, message, before, after, hurts };
    this.found.push(observation);
    return observation;
  }
}

export function acceptIdOf({ lexicon, path, before, after, fingerprint }: Observation): string {
  const mark = fingerprint ? `+${fingerprint}` : "";
  if (path.length === 0) return lexicon + mark;
  const outcome = after === undefined ? `-${word(before)}` : `=${word(after)}`;
  // JSON can hold half a surrogate pair, on which encodeURIComponent throws.
  const steps = path
    .slice(1)
    .map((step) => encodeURIComponent(String(step).replace(/\p{Cs}/gu, word)));
  return `${lexicon}#${steps.join("/")}:${outcome}${mark}`;
}

/** A value in characters that need no quoting in a shell. */
function word(value: unknown): string {
  const text = Array.isArray(value) ? value.join(",") : String(value);
  return text.replace(/[^\w.,:/#+-]/gu, (char) => `%${char.codePointAt(0)?.toString(16)}`);
}

export function describeChange(change: Change): string {
  const values = `Was ${show(change.old ?? undefined)}, now ${show(change.new ?? undefined)}.`;
  const harm = describeHarm(change);
  const place = `${change.lexicon} ${change.path}`.trim();
  return `${place}\n  ${change.message} ${values}${harm ? `\n  ${harm}` : ""}`;
}

const HARM: Record<Party, string> = {
  "stored-data": "stored data and old writers' data may no longer validate",
  "old-readers": "old readers may reject new records",
  "old-clients": "old clients may fail against a new server",
  "old-servers": "new clients may fail against old servers",
  others: "no record or method in the folder leads here, but other people's lexicons may",
};

export function describeHarm({ affects, severity }: Change): string {
  if (affects.length === 0) return "";
  if (severity === "notice") return "Deploy your server first: until then, new clients may fail.";
  return `Who is hurt: ${affects.map((party) => HARM[party]).join(", and ")}.`;
}
