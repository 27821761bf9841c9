import { getOwn } from "../../common/json.js";
import { BUILT_IN_LEXICONS } from "../../lexicon/built-in-lexicons.js";
import { isFutureDef } from "../../lexicon/future-types.js";
import { parseRef, toCanonicalRef } from "../../lexicon/refs.js";
import { isNullable, isRequired } from "../../lexicon/required-and-nullable.js";
import {
  isPrimaryKind,
  type ArraySchema,
  type Def,
  type Field,
  type LexiconDocument,
  type ObjectSchema,
  type Params,
  type UnionSchema,
} from "../../lexicon/types.js";
import {
  ChangeReporter,
  LOOSENS,
  TIGHTENS,
  TIGHTENS_AND_LOOSENS,
  type RawChange,
} from "./changes.js";
import { compareConstraints } from "./compare-constraints.js";

/** One version of a set of lexicons, by NSID. */
export type LexiconsById = ReadonlyMap<string, LexiconDocument>;

/** A schema, and the lexicon that its refs are relative to. */
export interface ScopedSchema<T> {
  nsid: string;
  schema: T;
}

/** Handles a ref that now points at a different def. */
export type OnRetarget = (
  reporter: ChangeReporter,
  before: ScopedSchema<Field>,
  after: ScopedSchema<Field>,
  names: [before: string, after: string],
) => void;

/** Compares the schemas of one def by meaning, following the refs that differ. */
export class FieldComparison {
  private readonly pairs = new Map<object, Set<object>>();
  // A queue, not recursion: a chain of refs can be longer than the stack.
  private readonly pending: (() => void)[] = [];

  /** @param onRetarget Without it, each difference between the two defs is reported at the ref. */
  constructor(
    private readonly before: LexiconsById,
    private readonly after: LexiconsById,
    private readonly onRetarget?: OnRetarget,
  ) {}

  finish(): void {
    for (const step of this.pending) step();
  }

  compareFields(
    reporter: ChangeReporter,
    before: ScopedSchema<Field>,
    after: ScopedSchema<Field>,
  ): void {
    const oldName = getTypeName(before);
    const newName = getTypeName(after);
    if (before.schema.type !== "ref" && after.schema.type !== "ref") {
      this.compareResolved(reporter, before, after);
      return;
    }
    // The same def on both sides is compared where it is defined.
    const areRefs = before.schema.type === after.schema.type;
    if (areRefs && oldName === newName) return;

    const oldField = resolve(this.before, before);
    const newField = resolve(this.after, after);
    if (!oldField || !newField) {
      this.compareUnresolved(reporter, before, after);
    } else if (!isData(oldField) || !isData(newField)) {
      // A record carries its own NSID as $type, so no other def can replace it.
      reporter.report("The type changed.", oldName, newName, TIGHTENS_AND_LOOSENS);
    } else if (areRefs && this.onRetarget) {
      this.onRetarget(reporter, oldField, newField, [oldName, newName]);
    } else if (this.isNewPair(oldField.schema, newField.schema)) {
      this.pending.push(() => this.compareResolved(reporter, oldField, newField));
    }
  }

  /**
   * Retries with the built-in lexicons, which can show that the change is harmless. A break is
   * reported as one change, so that its `--accept` id is stable.
   */
  private compareUnresolved(
    reporter: ChangeReporter,
    before: ScopedSchema<Field>,
    after: ScopedSchema<Field>,
  ): void {
    const earlier = withBuiltIn(this.before);
    const later = withBuiltIn(this.after);
    let message =
      "The type changed, to or from a def that was not found, so it cannot be compared.";
    if (resolve(earlier, before) && resolve(later, after)) {
      const changes: RawChange[] = [];
      const trial = new FieldComparison(earlier, later);
      trial.compareFields(new ChangeReporter(changes, before.nsid), before, after);
      trial.finish();
      const breaking = changes.find(({ hurts: impacts }) => impacts.length > 0);
      if (!breaking) {
        const comparison = new FieldComparison(earlier, later, this.onRetarget);
        comparison.compareFields(reporter, before, after);
        return comparison.finish();
      }
      message = `The type changed to one that differs: ${breaking.message}`;
    }
    reporter.report(message, getTypeName(before), getTypeName(after), TIGHTENS_AND_LOOSENS);
  }

  private isNewPair(oldField: object, newField: object): boolean {
    const partners = this.pairs.get(oldField) ?? new Set();
    if (partners.has(newField)) return false;
    this.pairs.set(oldField, partners.add(newField));
    return true;
  }

  private compareResolved(
    reporter: ChangeReporter,
    before: ScopedSchema<Field>,
    after: ScopedSchema<Field>,
  ): void {
    const oldSchema = before.schema;
    const newSchema = after.schema;
    if (oldSchema.type !== newSchema.type) {
      reporter
        .at("type")
        .report("The type changed.", oldSchema.type, newSchema.type, TIGHTENS_AND_LOOSENS);
      return;
    }
    compareConstraints(reporter, oldSchema, newSchema);
    switch (oldSchema.type) {
      case "array":
        return this.compareFields(
          reporter.at("items"),
          { ...before, schema: oldSchema.items },
          { ...after, schema: (newSchema as ArraySchema).items },
        );
      case "object":
        return this.compareProperties(
          reporter,
          { ...before, schema: oldSchema },
          after as ScopedSchema<ObjectSchema>,
        );
      case "union":
        return compareUnions(
          reporter,
          { ...before, schema: oldSchema },
          after as ScopedSchema<UnionSchema>,
        );
      // These have only constraints, and a ref is resolved before it gets here.
      case "boolean":
      case "integer":
      case "string":
      case "bytes":
      case "cid-link":
      case "blob":
      case "unknown":
      case "ref":
        return;
      default:
        oldSchema satisfies never;
    }
  }

  compareProperties(
    reporter: ChangeReporter,
    before: ScopedSchema<ObjectSchema | Params>,
    after: ScopedSchema<ObjectSchema | Params>,
  ): void {
    const names = [before, after].flatMap(({ schema }) => [
      ...Object.keys(schema.properties),
      ...(schema.required ?? []),
    ]);
    for (const name of new Set(names)) {
      const fieldReporter = reporter.at("properties", name);
      comparePresence(
        fieldReporter,
        getPresence(before.schema, name),
        getPresence(after.schema, name),
      );
      const oldField = getOwn(before.schema.properties, name);
      const newField = getOwn(after.schema.properties, name);
      if (!oldField || !newField) continue;
      compareNullability(
        fieldReporter,
        isNullable(before.schema, name),
        isNullable(after.schema, name),
      );
      this.compareFields(
        fieldReporter,
        { ...before, schema: oldField },
        { ...after, schema: newField },
      );
    }
  }
}

/** Undefined if the object has no such field. */
type Presence = "required" | "optional" | undefined;

function comparePresence(reporter: ChangeReporter, before: Presence, after: Presence): void {
  if (before === "required" && after !== "required") {
    const message = after ? "The field is no longer required." : "A required field was removed.";
    reporter.report(message, before, after, LOOSENS);
  } else if (after === "required" && before !== "required") {
    const message = before ? "The field is now required." : "A required field was added.";
    reporter.report(message, before, after, TIGHTENS);
  } else if (!after) {
    const message =
      "An optional field was removed. If it was renamed, values under the old name are no longer read.";
    reporter.report(message, before, after, []);
  }
}

function compareNullability(reporter: ChangeReporter, before: boolean, after: boolean): void {
  if (before === after) return;
  if (after) reporter.report("The field can now be null.", "not-null", "nullable", LOOSENS);
  else reporter.report("The field can no longer be null.", "nullable", "not-null", TIGHTENS);
}

function getTypeName({ nsid, schema }: ScopedSchema<Field>): string {
  return schema.type === "ref" ? toCanonicalRef(schema.ref, nsid) : schema.type;
}

function withBuiltIn(version: LexiconsById): LexiconsById {
  return new Map([...BUILT_IN_LEXICONS, ...version]);
}

function resolve(
  version: LexiconsById,
  located: ScopedSchema<Field>,
): ScopedSchema<Def | Field> | undefined {
  if (located.schema.type !== "ref") return located;
  const { nsid, name } = parseRef(located.schema.ref, located.nsid);
  const schema = getOwn(version.get(nsid)?.defs ?? {}, name);
  return schema && { nsid, schema };
}

function isData(located: ScopedSchema<Def | Field>): located is ScopedSchema<Field> {
  return (
    !isFutureDef(located.schema) &&
    located.schema.type !== "token" &&
    !isPrimaryKind(located.schema.type)
  );
}

function getPresence(schema: ObjectSchema | Params, name: string): Presence {
  if (isRequired(schema, name)) return "required";
  return Object.hasOwn(schema.properties, name) ? "optional" : undefined;
}

/** Data identifies a member by its `$type`, so an identical def with another name is different. */
function compareUnions(
  reporter: ChangeReporter,
  before: ScopedSchema<UnionSchema>,
  after: ScopedSchema<UnionSchema>,
): void {
  const getMembers = ({ nsid, schema }: ScopedSchema<UnionSchema>): Set<string> =>
    new Set(schema.refs.map((ref) => toCanonicalRef(ref, nsid)));
  const oldMembers = getMembers(before);
  const newMembers = getMembers(after);
  const wasClosed = before.schema.closed ?? false;
  const isClosed = after.schema.closed ?? false;

  for (const member of oldMembers) {
    if (newMembers.has(member)) continue;
    // An open union lets the type through unchecked, and old readers still check it.
    const impacts = isClosed ? TIGHTENS : TIGHTENS_AND_LOOSENS;
    reporter.at("refs").report("A member left the union.", member, undefined, impacts);
  }
  for (const member of wasClosed ? newMembers : []) {
    if (oldMembers.has(member)) continue;
    reporter.at("refs").report("A member joined a closed union.", undefined, member, LOOSENS);
  }
  if (wasClosed !== isClosed) {
    const message = `The union is now ${isClosed ? "closed" : "open"}.`;
    reporter.at("closed").report(message, wasClosed, isClosed, isClosed ? TIGHTENS : LOOSENS);
  }
}
