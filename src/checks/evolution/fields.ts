import { own } from "../../common/json.js";
import { BUILT_IN_LEXICONS } from "../../lexicon/built-in.js";
import { isFutureDef } from "../../lexicon/growth.js";
import { isNullable, isRequired } from "../../lexicon/presence.js";
import { canonicalRef, parseRef } from "../../lexicon/refs.js";
import {
  isPrimaryKind,
  type Def,
  type Field,
  type LexiconDocument,
  type ObjectSchema,
  type Params,
  type UnionSchema,
} from "../../lexicon/types.js";
import { BOTH, LOOSENS, Spot, TIGHTENS, type Observation } from "./changes.js";
import { compareConstraints } from "./constraints.js";

/** One version of a set of lexicons, by NSID. */
export type Version = ReadonlyMap<string, LexiconDocument>;

/** A schema, and the lexicon that its refs are relative to. */
export interface Located<T> {
  nsid: string;
  schema: T;
}

/** Decides what becomes of a ref that points at another def than it did. */
export type OnRetarget = (
  spot: Spot,
  before: Located<Field>,
  after: Located<Field>,
  names: [was: string, is: string],
) => void;

/** Compares the schemas of one def by what they mean, following refs that are not the same. */
export class FieldComparison {
  private readonly pairs = new Map<object, Set<object>>();
  // A queue, not recursion: a chain of refs can be longer than the stack.
  private readonly pending: (() => void)[] = [];

  /** @param onRetarget Without it, each difference between the two defs is reported at the ref. */
  constructor(
    private readonly before: Version,
    private readonly after: Version,
    private readonly onRetarget?: OnRetarget,
  ) {}

  finish(): void {
    for (const step of this.pending) step();
  }

  fields(spot: Spot, before: Located<Field>, after: Located<Field>): void {
    const [was, is] = [nameOf(before), nameOf(after)];
    if (before.schema.type !== "ref" && after.schema.type !== "ref") {
      this.data(spot, before, after);
      return;
    }
    // The same def on both sides is compared where it is defined.
    const areRefs = before.schema.type === after.schema.type;
    if (areRefs && was === is) return;

    const [left, right] = [resolve(this.before, before), resolve(this.after, after)];
    if (!left || !right) {
      this.unresolved(spot, before, after);
    } else if (!isData(left) || !isData(right)) {
      // A record carries its own NSID as $type, so no other def can stand in for it.
      spot.report("The type changed.", was, is, BOTH);
    } else if (areRefs && this.onRetarget) {
      this.onRetarget(spot, left, right, [was, is]);
    } else if (this.isNewPair(left.schema, right.schema)) {
      this.pending.push(() => this.data(spot, left, right));
    }
  }

  /** A built-in def shows whether the change is harmless. A break is reported whole, so its `--accept` id stays. */
  private unresolved(spot: Spot, before: Located<Field>, after: Located<Field>): void {
    const [earlier, later] = [withBuiltIn(this.before), withBuiltIn(this.after)];
    let message =
      "The type changed, to or from a def that was not found, so it cannot be compared.";
    if (resolve(earlier, before) && resolve(later, after)) {
      const found: Observation[] = [];
      const trial = new FieldComparison(earlier, later);
      trial.fields(new Spot(found, before.nsid), before, after);
      trial.finish();
      const harmful = found.find(({ hurts }) => hurts.length > 0);
      if (!harmful) {
        const comparison = new FieldComparison(earlier, later, this.onRetarget);
        comparison.fields(spot, before, after);
        return comparison.finish();
      }
      message = `The type changed to one that differs: ${harmful.message}`;
    }
    spot.report(message, nameOf(before), nameOf(after), BOTH);
  }

  private isNewPair(left: object, right: object): boolean {
    const partners = this.pairs.get(left) ?? new Set();
    if (partners.has(right)) return false;
    this.pairs.set(left, partners.add(right));
    return true;
  }

  private data(spot: Spot, before: Located<Field>, after: Located<Field>): void {
    const [was, is] = [before.schema, after.schema];
    if (was.type !== is.type) {
      spot.at("type").report("The type changed.", was.type, is.type, BOTH);
      return;
    }
    compareConstraints(spot, was, is);
    if (was.type === "array" && is.type === "array") {
      this.fields(
        spot.at("items"),
        { ...before, schema: was.items },
        { ...after, schema: is.items },
      );
    } else if (was.type === "object" && is.type === "object") {
      this.properties(spot, { ...before, schema: was }, { ...after, schema: is });
    } else if (was.type === "union" && is.type === "union") {
      compareUnions(spot, { ...before, schema: was }, { ...after, schema: is });
    }
  }

  properties(
    spot: Spot,
    before: Located<ObjectSchema | Params>,
    after: Located<ObjectSchema | Params>,
  ): void {
    const names = [before, after].flatMap(({ schema }) => [
      ...Object.keys(schema.properties),
      ...(schema.required ?? []),
    ]);
    for (const name of new Set(names)) {
      const here = spot.at("properties", name);
      const [was, is] = [presenceOf(before.schema, name), presenceOf(after.schema, name)];
      if (was === "required" && is !== "required") {
        const message = is ? "The field is no longer required." : "A required field was removed.";
        here.report(message, was, is, LOOSENS);
      } else if (is === "required" && was !== "required") {
        here.report(
          was ? "The field is now required." : "A required field was added.",
          was,
          is,
          TIGHTENS,
        );
      } else if (!is) {
        const message =
          "An optional field was removed. If it was renamed, values under the old name are no longer read.";
        here.report(message, was, is, []);
      }

      const [left, right] = [
        own(before.schema.properties, name),
        own(after.schema.properties, name),
      ];
      if (!left || !right) continue;
      const [wasNull, isNull] = [isNullable(before.schema, name), isNullable(after.schema, name)];
      if (wasNull !== isNull) {
        const message = isNull ? "The field can now be null." : "The field can no longer be null.";
        const [from, to] = isNull ? ["not-null", "nullable"] : ["nullable", "not-null"];
        here.report(message, from, to, isNull ? LOOSENS : TIGHTENS);
      }
      this.fields(here, { ...before, schema: left }, { ...after, schema: right });
    }
  }
}

function nameOf({ nsid, schema }: Located<Field>): string {
  return schema.type === "ref" ? canonicalRef(schema.ref, nsid) : schema.type;
}

function withBuiltIn(version: Version): Version {
  return new Map([...BUILT_IN_LEXICONS, ...version]);
}

function resolve(version: Version, located: Located<Field>): Located<Def | Field> | undefined {
  if (located.schema.type !== "ref") return located;
  const { nsid, name } = parseRef(located.schema.ref, located.nsid);
  const schema = own(version.get(nsid)?.defs ?? {}, name);
  return schema && { nsid, schema };
}

function isData(located: Located<Def | Field>): located is Located<Field> {
  return (
    !isFutureDef(located.schema) &&
    located.schema.type !== "token" &&
    !isPrimaryKind(located.schema.type)
  );
}

function presenceOf(
  schema: ObjectSchema | Params,
  name: string,
): "required" | "optional" | undefined {
  if (isRequired(schema, name)) return "required";
  return Object.hasOwn(schema.properties, name) ? "optional" : undefined;
}

/** Members are told apart by the `$type` in the data, so an identical def is still another one. */
function compareUnions(
  spot: Spot,
  before: Located<UnionSchema>,
  after: Located<UnionSchema>,
): void {
  const membersOf = ({ nsid, schema }: Located<UnionSchema>): Set<string> =>
    new Set(schema.refs.map((ref) => canonicalRef(ref, nsid)));
  const [was, is] = [membersOf(before), membersOf(after)];
  const [wasClosed, isClosed] = [before.schema.closed ?? false, after.schema.closed ?? false];

  for (const member of was) {
    if (is.has(member)) continue;
    // An open union lets the type through unchecked, and old readers still check it.
    const hurts = isClosed ? TIGHTENS : BOTH;
    spot.at("refs").report("A member left the union.", member, undefined, hurts);
  }
  for (const member of wasClosed ? is : []) {
    if (was.has(member)) continue;
    spot.at("refs").report("A member joined a closed union.", undefined, member, LOOSENS);
  }
  if (wasClosed !== isClosed) {
    const message = `The union is now ${isClosed ? "closed" : "open"}.`;
    spot.at("closed").report(message, wasClosed, isClosed, isClosed ? TIGHTENS : LOOSENS);
  }
}
