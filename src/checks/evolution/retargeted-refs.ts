import { computeFingerprint } from "../../common/fingerprint.js";
import { formatPath, quoteValue } from "../../common/json.js";
import type { Field } from "../../lexicon/types.js";
import {
  ChangeReporter,
  getAcceptId,
  getImpacts,
  TIGHTENS_AND_LOOSENS,
  type Impact,
  type RawChange,
} from "./changes.js";
import {
  FieldComparison,
  type LexiconsById,
  type OnRetarget,
  type ScopedSchema,
} from "./compare-fields.js";

/** An old def, and the def that a ref now points at instead. */
interface DefPair {
  before: ScopedSchema<Field>;
  after: ScopedSchema<Field>;
  differences: RawChange[];
  /** The pairs whose refs lead to this one. */
  parents: DefPair[];
  /** The pairs that this one's refs lead to. */
  children: DefPair[];
  /** The impacts of its own differences and of all its descendants'. */
  hurts: Set<Impact>;
  example?: RawChange;
  fingerprint?: string;
}

/**
 * Reports a retargeted ref once, however much the two defs differ. Each pair of defs is compared
 * once for all refs, so the time is linear in the number of pairs.
 */
export class RetargetedRefs {
  private readonly pairs = new Map<string, DefPair>();
  private readonly reports: { change: RawChange; pair: DefPair }[] = [];

  constructor(
    private readonly before: LexiconsById,
    private readonly after: LexiconsById,
  ) {}

  /** Adds a placeholder change. `finish` fills in its message and impacts. */
  readonly report: OnRetarget = (reporter, before, after, names) => {
    this.reports.push({
      change: reporter.report("", ...names, []),
      pair: this.getOrCreatePair(before, after, names),
    });
  };

  private getOrCreatePair(
    before: ScopedSchema<Field>,
    after: ScopedSchema<Field>,
    names: string[],
  ): DefPair {
    const key = names.join(" ");
    const pair = this.pairs.get(key) ?? {
      before,
      after,
      differences: [],
      parents: [],
      children: [],
      hurts: new Set(),
    };
    this.pairs.set(key, pair);
    return pair;
  }

  /** Completes the reports. Those that turn out to be no change keep an empty message. */
  finish(): void {
    for (const [key, pair] of this.pairs) this.compare(pair, key.slice(key.indexOf(" ") + 1));
    this.propagateImpacts();
    for (const { change, pair } of this.reports) {
      change.hurts = getImpacts(pair.hurts.has("stored-data"), pair.hurts.has("old-readers"));
      change.message = describeRetarget(pair);
      change.isRetarget = true;
      if (pair.hurts.size > 0) change.fingerprint = pair.fingerprint ?? fingerprintGroup(pair);
    }
  }

  private compare(pair: DefPair, name: string): void {
    const comparison = new FieldComparison(
      this.before,
      this.after,
      (_reporter, before, after, names) => {
        const child = this.getOrCreatePair(before, after, names);
        child.parents.push(pair);
        pair.children.push(child);
      },
    );
    comparison.compareFields(new ChangeReporter(pair.differences, name), pair.before, pair.after);
    comparison.finish();
  }

  /**
   * Propagates each difference to the pairs that lead to it. Breaks go first, to be the examples.
   */
  private propagateImpacts(): void {
    for (const impact of [...TIGHTENS_AND_LOOSENS, undefined]) {
      const reached = new Map<DefPair, RawChange>();
      for (const pair of this.pairs.values()) {
        const found = pair.differences.find(({ hurts }) => !impact || hurts.includes(impact));
        if (found) reached.set(pair, found);
      }
      for (const [pair, example] of reached) {
        if (impact) pair.hurts.add(impact);
        pair.example ??= example;
        for (const parent of pair.parents) if (!reached.has(parent)) reached.set(parent, example);
      }
    }
  }
}

function describeRetarget(pair: DefPair): string {
  const { example, children } = pair;
  if (example) {
    const place = `${example.lexicon} ${formatPath(example.path)}`.trim();
    const values = `${quoteValue(example.before)} to ${quoteValue(example.after)}`;
    return `The ref points at another def, which differs, as at ${place} (${values}): ${example.message}`;
  }
  return [pair, ...children].some(({ before }) => before.schema.type === "object")
    ? "The ref points at another def with the same fields. @atproto/lex rejects a value that names the old one in $type."
    : "";
}

/** Gives all connected pairs one fingerprint, which covers every break among them. */
function fingerprintGroup(first: DefPair): string {
  const group = new Set([first]);
  for (const { parents, children } of group)
    for (const next of [...parents, ...children]) group.add(next);
  const breaks = [...group].flatMap(({ differences }) =>
    differences.filter(({ hurts }) => hurts.length),
  );
  const fingerprint = computeFingerprint(breaks.map(getAcceptId).sort());
  for (const pair of group) pair.fingerprint = fingerprint;
  return fingerprint;
}
