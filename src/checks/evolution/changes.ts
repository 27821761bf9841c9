import { quoteValue, type JsonPath } from "../../common/json.js";

export type DataFlow = "record" | "request" | "response";

export type AffectedParty =
  | "stored-data"
  | "old-readers"
  | "old-clients"
  | "old-servers"
  | "others";

/** `stored-data`: data from before may no longer validate. `old-readers`: they may reject new data. */
export type Impact = "stored-data" | "old-readers";

export const TIGHTENS: Impact[] = ["stored-data"];
export const LOOSENS: Impact[] = ["old-readers"];
export const TIGHTENS_AND_LOOSENS: Impact[] = ["stored-data", "old-readers"];

export function getImpacts(rejectsOld: boolean, allowsNew: boolean): Impact[] {
  if (rejectsOld && allowsNew) return TIGHTENS_AND_LOOSENS;
  if (rejectsOld) return TIGHTENS;
  return allowsNew ? LOOSENS : [];
}

/** One difference between two versions, before it is known where its data flows. */
export interface RawChange {
  lexicon: string;
  path: JsonPath;
  message: string;
  before: unknown;
  after: unknown;
  /** If this is empty, the change is not breaking. */
  hurts: Impact[];
  /** Hashes what `after` does not show, so that accepting this id accepts no later change. */
  fingerprint?: string;
  /** The change is a ref with a new target, and covers all differences between the two defs. */
  isRetarget?: boolean;
}

/** One difference that matters. This is also what `--json` prints. */
export interface Change {
  /** The id that `--accept` takes. It includes the new value, so it matches no later change. */
  id: string;
  severity: "break" | "notice";
  lexicon: string;
  path: string;
  message: string;
  /** Null if the value was or is absent. */
  old: unknown;
  new: unknown;
  /** Which way validation moved. */
  hurts: Impact[];
  /** Where the data flows. Empty if nothing in the folder leads here. */
  reach: DataFlow[];
  /** Who is affected, given `hurts` and `reach`. */
  affects: AffectedParty[];
}

/** Reports changes at one path in the earlier version. */
export class ChangeReporter {
  constructor(
    private readonly changes: RawChange[],
    private readonly lexicon: string,
    private readonly steps: JsonPath = [],
    private readonly parent?: ChangeReporter,
  ) {}

  at(...steps: JsonPath): ChangeReporter {
    return new ChangeReporter(this.changes, this.lexicon, steps, this);
  }

  private get path(): JsonPath {
    const parts = [this.steps];
    for (let each = this.parent; each; each = each.parent) parts.push(each.steps);
    return parts.reverse().flat();
  }

  report(message: string, before: unknown, after: unknown, hurts: Impact[]): RawChange {
    const change = { lexicon: this.lexicon, path: this.path, message, before, after, hurts };
    this.changes.push(change);
    return change;
  }
}

export function getAcceptId({ lexicon, path, before, after, fingerprint }: RawChange): string {
  const suffix = fingerprint ? `+${fingerprint}` : "";
  if (path.length === 0) return lexicon + suffix;
  const outcome = after === undefined ? `-${encodeForShell(before)}` : `=${encodeForShell(after)}`;
  // JSON can hold half a surrogate pair, on which encodeURIComponent throws.
  const steps = path
    .slice(1)
    .map((step) => encodeURIComponent(String(step).replace(/\p{Cs}/gu, encodeForShell)));
  return `${lexicon}#${steps.join("/")}:${outcome}${suffix}`;
}

/** Encodes a value in characters that need no quoting in a shell. */
function encodeForShell(value: unknown): string {
  const text = Array.isArray(value) ? value.join(",") : String(value);
  return text.replace(/[^\w.,:/#+-]/gu, (char) => `%${char.codePointAt(0)?.toString(16)}`);
}

export function describeChange(change: Change): string {
  const values = `Was ${quoteValue(change.old ?? undefined)}, now ${quoteValue(change.new ?? undefined)}.`;
  const affected = describeAffected(change);
  const place = `${change.lexicon} ${change.path}`.trim();
  return `${place}\n  ${change.message} ${values}${affected ? `\n  ${affected}` : ""}`;
}

const PARTY_DESCRIPTIONS: Record<AffectedParty, string> = {
  "stored-data": "stored data and old writers' data may no longer validate",
  "old-readers": "old readers may reject new records",
  "old-clients": "old clients may fail against a new server",
  "old-servers": "new clients may fail against old servers",
  others: "no record or method in the folder leads here, but other people's lexicons may",
};

export function describeAffected({ affects, severity }: Change): string {
  if (affects.length === 0) return "";
  if (severity === "notice") return "Deploy your server first: until then, new clients may fail.";
  return `Who is hurt: ${affects.map((party) => PARTY_DESCRIPTIONS[party]).join(", and ")}.`;
}
