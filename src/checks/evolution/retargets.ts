import { fingerprintOf } from "../../common/fingerprint.js";
import { formatPath, show } from "../../common/json.js";
import type { Field } from "../../lexicon/types.js";
import { acceptIdOf, BOTH, Spot, victims, type Observation, type Victim } from "./changes.js";
import { FieldComparison, type Located, type OnRetarget, type Version } from "./fields.js";

/** An old def, and the one that a ref now points at in its place. */
interface Pair {
  before: Located<Field>;
  after: Located<Field>;
  differences: Observation[];
  /** The pairs with a ref that makes this one, and the pairs that this one's refs make. */
  users: Pair[];
  parts: Pair[];
  /** Of its own differences and those of all its parts. */
  hurts: Set<Victim>;
  example?: Observation;
  fingerprint?: string;
}

/**
 * Reports a ref that points elsewhere once, however much the two defs differ. Each pair of defs is
 * compared once for all refs, so the time grows only with their number.
 */
export class Retargets {
  private readonly pairs = new Map<string, Pair>();
  private readonly reports: { observation: Observation; pair: Pair }[] = [];

  constructor(
    private readonly before: Version,
    private readonly after: Version,
  ) {}

  /** Its words and its verdict come later, from `finish`. */
  readonly report: OnRetarget = (spot, before, after, names) => {
    this.reports.push({
      observation: spot.report("", ...names, []),
      pair: this.pairFor(before, after, names),
    });
  };

  private pairFor(before: Located<Field>, after: Located<Field>, names: string[]): Pair {
    const key = names.join(" ");
    const pair = this.pairs.get(key) ?? {
      before,
      after,
      differences: [],
      users: [],
      parts: [],
      hurts: new Set(),
    };
    this.pairs.set(key, pair);
    return pair;
  }

  /** Completes the reports. Those that turn out to be no change keep an empty message. */
  finish(): void {
    for (const [key, pair] of this.pairs) this.compare(pair, key.slice(key.indexOf(" ") + 1));
    this.spreadVerdicts();
    for (const { observation, pair } of this.reports) {
      observation.hurts = victims(pair.hurts.has("stored-data"), pair.hurts.has("old-readers"));
      observation.message = describe(pair);
      observation.isRetarget = true;
      if (pair.hurts.size > 0) observation.fingerprint = pair.fingerprint ?? fingerprintGroup(pair);
    }
  }

  private compare(pair: Pair, name: string): void {
    const comparison = new FieldComparison(
      this.before,
      this.after,
      (_spot, before, after, names) => {
        const part = this.pairFor(before, after, names);
        part.users.push(pair);
        pair.parts.push(part);
      },
    );
    comparison.fields(new Spot(pair.differences, name), pair.before, pair.after);
    comparison.finish();
  }

  /** From each difference up to all that lead to it, breaks first, so that an example is one. */
  private spreadVerdicts(): void {
    for (const victim of [...BOTH, undefined]) {
      const reached = new Map<Pair, Observation>();
      for (const pair of this.pairs.values()) {
        const found = pair.differences.find(({ hurts }) => !victim || hurts.includes(victim));
        if (found) reached.set(pair, found);
      }
      for (const [pair, example] of reached) {
        if (victim) pair.hurts.add(victim);
        pair.example ??= example;
        for (const user of pair.users) if (!reached.has(user)) reached.set(user, example);
      }
    }
  }
}

function describe(pair: Pair): string {
  const { example, parts } = pair;
  if (example) {
    const place = `${example.lexicon} ${formatPath(example.path)}`.trim();
    const values = `${show(example.before)} to ${show(example.after)}`;
    return `The ref points at another def, which differs, as at ${place} (${values}): ${example.message}`;
  }
  return [pair, ...parts].some(({ before }) => before.schema.type === "object")
    ? "The ref points at another def with the same fields. @atproto/lex rejects a value that names the old one in $type."
    : "";
}

/** One fingerprint for all the pairs that lead to each other, of every break among them. */
function fingerprintGroup(first: Pair): string {
  const group = new Set([first]);
  for (const { users, parts } of group) for (const next of [...users, ...parts]) group.add(next);
  const breaks = [...group].flatMap(({ differences }) =>
    differences.filter(({ hurts }) => hurts.length),
  );
  const fingerprint = fingerprintOf(breaks.map(acceptIdOf).sort());
  for (const pair of group) pair.fingerprint = fingerprint;
  return fingerprint;
}
