import { UserError } from "../../common/errors.js";
import { getOwn, isObject, setKey, type Json } from "../../common/json.js";
import { isDeprecated } from "../../lexicon/deprecation.js";
import type { IndexedDef, LexiconIndex } from "../../lexicon/lexicon-index.js";
import { isNullable, isRequired } from "../../lexicon/required-and-nullable.js";
import {
  getDataSchema,
  type ArraySchema,
  type Field,
  type ObjectSchema,
  type Params,
  type StringSchema,
  type UnionSchema,
} from "../../lexicon/types.js";
import type { DataSchema } from "../find-data-schema.js";
import { LinkTargets } from "../links/infer-link-targets.js";
import { SchemaPath } from "../schema-path.js";
import { MinimumSizes, UNLISTED_MEMBER_SIZE } from "./minimum-sizes.js";
import type { SampleContext } from "./plausible-text.js";
import { SAMPLE_ACCOUNTS } from "./sample-accounts.js";
import { sampleLeaf, sampleLeafWithoutHints, type LeafSchema } from "./sample-leaf-values.js";
import { createFakeLink, getFallbackCollection, type SampleResources } from "./sample-links.js";
import { isValidString } from "./sample-strings.js";
import { Random } from "./seeded-random.js";
import { createHints, type SampleHints } from "./value-hints.js";

const MAX_SAMPLE_VALUES = 100_000;
const MAX_NESTING = 60;
/** Past this many values, or this depth, a sample gets only what is required. */
const OPTIONAL_LIMITS = { values: 120, depth: 7 };
export const SAMPLE_EPOCH = Date.UTC(2025, 0, 1);

export interface SampleOptions {
  seed?: number;
  /** Leaves out everything that is optional. */
  isMinimal?: boolean;
  resources?: SampleResources;
}

/** The position in a sample for which a value is being made. */
interface Slot {
  path: SchemaPath;
  context: SampleContext;
  /** The refs of the enclosing defs. */
  enclosingRefs: string[];
  /** Neither this value nor anything around it can be left out, even if a link has no target. */
  isMandatory: boolean;
}

/**
 * Makes valid data. Over a run, it prefers the optional fields and union members not yet used. Each
 * `make…` method returns undefined for a value that needs a link with no target.
 */
export class Sampler {
  private readonly random: Random;
  private readonly sizes: MinimumSizes;
  private readonly start: SchemaPath;
  private readonly uses = new Map<object, Map<string, number>>();
  private readonly hints = new Map<SchemaPath, SampleHints>();
  /** The CIDs of the records that this sample links to, by URI. */
  private readonly cids = new Map<Json | undefined, string>();
  private readonly recentValues = new Map<SchemaPath, Json[]>();
  private valueCount = 0;

  constructor(
    private readonly index: LexiconIndex,
    private readonly subject: DataSchema,
    private readonly options: SampleOptions = {},
  ) {
    const { schema, nsid, label } = subject;
    this.random = new Random(options.seed ?? 1);
    this.start = SchemaPath.start(schema, nsid);
    this.sizes = MinimumSizes.for(index);
    this.sizes.prepare(subject);
    const size = this.sizes.getSize(schema, nsid);
    if (size === Infinity)
      throw new UserError(
        `No value satisfies ${label}: ${this.sizes.explainUnsatisfiable(schema, nsid)}.`,
      );
    if (size > MAX_SAMPLE_VALUES) {
      throw new UserError(
        `The smallest value of ${label} has over ${MAX_SAMPLE_VALUES.toLocaleString("en")} parts, which is too many for a sample.`,
      );
    }
  }

  next(
    person = this.random.pick(SAMPLE_ACCOUNTS),
    time = SAMPLE_EPOCH + this.random.between(0, 365 * 24 * 3600) * 1000,
  ): Json {
    this.valueCount = 0;
    this.cids.clear();
    const context = { random: this.random, person, time };
    return this.make({ path: this.start, context, enclosingRefs: [], isMandatory: true }) ?? null;
  }

  /**
   * Whether optional values may be added. Top-level fields may, however many values came before.
   */
  private hasRoom({ enclosingRefs }: Slot): boolean {
    if (this.options.isMinimal || enclosingRefs.length > OPTIONAL_LIMITS.depth) return false;
    const isRecursive = new Set(enclosingRefs).size < enclosingRefs.length;
    return !isRecursive && (enclosingRefs.length < 2 || this.valueCount < OPTIONAL_LIMITS.values);
  }

  private make(slot: Slot): Json | undefined {
    const { schema, nsid } = slot.path;
    this.valueCount++;
    switch (schema.type) {
      case "object":
      case "params":
        return this.makeObject(schema, slot);
      case "array":
        return this.makeArray(schema, slot);
      case "ref":
        return this.makeDef(this.index.resolve(schema.ref, nsid), slot, false);
      case "union":
        return this.makeUnionMember(schema, slot);
      case "unknown":
        return this.makeEmbeddedRecord(slot) ?? {};
      case "blob":
        return (
          this.options.resources?.getBlob?.(schema, slot.context) ?? this.makeLeaf(schema, slot)
        );
      case "string":
        return schema.format === "at-uri"
          ? this.makeLink(schema, slot)
          : this.makeLeaf(schema, slot);
      case "boolean":
      case "integer":
      case "bytes":
      case "cid-link":
        return this.makeLeaf(schema, slot);
      default:
        schema satisfies never;
        return this.makeLeaf(schema, slot);
    }
  }

  private getHints({ path }: Slot): SampleHints {
    let hints = this.hints.get(path);
    if (!hints) {
      hints = createHints(this.index, path, getFallbackCollection(this.index, path.ownerNsid));
      const isAddress =
        path.schema.type === "string" && /^(at-|did|handle)/.test(path.schema.format ?? "");
      if (
        this.options.resources?.isReal &&
        (isAddress || hints.examples?.values.some((each) => /^(did|at):/.test(each)))
      )
        hints.examples = undefined;
      this.hints.set(path, hints);
    }
    return hints;
  }

  private makeLeaf(schema: LeafSchema, slot: Slot): Json {
    const make = (): Json =>
      sampleLeaf(schema, slot.context, this.getHints(slot)) ??
      sampleLeafWithoutHints(schema) ??
      null;
    let value = make();
    // Avoid repeating recent values, so that books in one list do not share a title.
    const recent = this.recentValues.get(slot.path) ?? [];
    for (let tries = 0; tries < 12 && recent.includes(value); tries++) value = make();
    if (schema.type === "string" && !schema.format)
      this.recentValues.set(
        slot.path,
        recent.includes(value) ? [value] : [...recent.slice(-6), value],
      );
    return value;
  }

  private makeLink(schema: StringSchema, slot: Slot): Json | undefined {
    const { path, context, isMandatory } = slot;
    const { resources } = this.options;
    if (this.getHints(slot).examples?.values.some((each) => isValidString(schema, each)))
      return this.makeLeaf(schema, slot);
    const link = resources
      ? resources.getLink(path, context, isMandatory)
      : createFakeLink(this.index, path, context);
    if (!link || !isValidString(schema, link.uri))
      return isMandatory || !resources ? this.makeLeaf(schema, slot) : undefined;
    this.cids.set(link.uri, link.cid);
    return link.uri;
  }

  /** A view's `record` is the one that its `uri` names. */
  private makeEmbeddedRecord(slot: Slot): Json | undefined {
    const { parentObject, name } = slot.path;
    const uri =
      parentObject?.schema.type === "object"
        ? getOwn(parentObject.schema.properties, "uri")
        : undefined;
    if (!parentObject || !uri || !/^(record|value)$/.test(name) || !this.hasRoom(slot))
      return undefined;
    const found = this.index.resolve(
      LinkTargets.for(this.index).infer(parentObject.toField("uri", uri)).records[0] ?? "",
    );
    if (found?.def.type !== "record") return undefined;
    this.sizes.prepare({ label: "", nsid: found.nsid, schema: { type: "ref", ref: found.ref } });
    if (this.sizes.getRefSize(found.ref, "") > UNLISTED_MEMBER_SIZE) return undefined;
    // Marking the def as recursive gives it only its required fields.
    return this.makeDef(
      found,
      { ...slot, enclosingRefs: [...slot.enclosingRefs, found.ref], isMandatory: false },
      true,
    );
  }

  private makeDef(found: IndexedDef | undefined, slot: Slot, isMember: boolean): Json | undefined {
    const data = found && getDataSchema(found.def);
    if (!data) return found?.ref ?? null;
    if (slot.enclosingRefs.length > MAX_NESTING)
      throw new UserError(
        `A value of ${this.subject.label} must nest over ${MAX_NESTING} deep, which is too deep for a sample.`,
      );
    const value = this.make({
      ...slot,
      path: slot.path.toDef(found, data),
      enclosingRefs: [...slot.enclosingRefs, found.ref],
    });
    if (data.type !== "object" || !isObject(value)) return value;
    const isTyped = isMember || found.def.type === "record" || "$type" in value;
    return isTyped ? Object.assign({ $type: found.ref }, value, { $type: found.ref }) : value;
  }

  private isDeprecatedField(field: Field, nsid: string): boolean {
    if (field.type === "array")
      return isDeprecated(field) || this.isDeprecatedField(field.items, nsid);
    const def = field.type === "ref" ? this.index.resolve(field.ref, nsid)?.def : undefined;
    return isDeprecated(field) || isDeprecated(def ?? {});
  }

  private makeObject(schema: ObjectSchema | Params, slot: Slot): Json | undefined {
    const { path } = slot;
    const result: Record<string, Json> = {};
    for (const [name, field] of Object.entries(schema.properties)) {
      const isFieldRequired = isRequired(schema, name);
      const isAffordable = this.sizes.getSize(field, path.nsid) <= UNLISTED_MEMBER_SIZE;
      const hasRoom = isAffordable && this.hasRoom(slot);
      const shouldInclude = hasRoom && (this.countUse(schema, name) === 0 || !this.random.oneIn(3));
      if (!isFieldRequired && (!shouldInclude || this.isDeprecatedField(field, path.nsid)))
        continue;
      // When optional values are left out, null also ends a type that contains itself.
      const shouldStop =
        !hasRoom && (!isAffordable || /^(ref|union|object|array)$/.test(field.type));
      const mayBeNull = isNullable(schema, name);
      const isMandatory = slot.isMandatory && isFieldRequired && !mayBeNull;
      const isNull = mayBeNull && (shouldStop || this.random.oneIn(5));
      const value = isNull
        ? null
        : this.make({ ...slot, path: path.toField(name, field), isMandatory });
      if (value === undefined && isFieldRequired && !mayBeNull) return undefined;
      if (value !== undefined || isFieldRequired) setKey(result, name, value ?? null);
    }
    this.matchCids(schema, result);
    return result;
  }

  /** The `cid` beside a `uri`, or the `postCid` beside a `post` or `postUri`, is that record's. */
  private matchCids(schema: ObjectSchema | Params, object: Record<string, Json>): void {
    for (const [name, value] of this.cids.size ? Object.entries(object) : []) {
      const cid = this.cids.get(value);
      const stem = name.replace(/(^uri|Uri|URI)$/, "");
      const key = stem ? `${stem}Cid` : "cid";
      const field = getOwn(schema.properties, key);
      if (cid === undefined || !getOwn(object, key)) continue;
      if (field?.type === "cid-link") object[key] = { $link: cid };
      else if (field?.type === "string" && isValidString(field, cid)) object[key] = cid;
    }
  }

  private makeArray(schema: ArraySchema, slot: Slot): Json | undefined {
    const { items, minLength = 0, maxLength = Infinity } = schema;
    const size = this.sizes.getSize(items, slot.path.nsid);
    // A query string cannot hold an empty list.
    const minItems = this.subject.schema.type === "params" && size === 1 ? 1 : 0;
    const hasRoom = this.hasRoom(slot) && size <= UNLISTED_MEMBER_SIZE;
    const maxItems =
      slot.enclosingRefs.length > 2 || /(facets|features)$/i.test(slot.path.name) ? 1 : 2;
    const length = hasRoom ? this.random.between(1, maxItems) : minItems;
    const path = slot.path.toItems(items);
    const list: Json[] = [];
    const seen = new Set<string>();
    for (let index = 0; index < Math.min(Math.max(length, minLength), maxLength); index++) {
      const isItemRequired = index < minLength;
      // Each further item is by the next person, and a little older.
      const turn = SAMPLE_ACCOUNTS.indexOf(slot.context.person) + (size > 1 ? index : 0);
      const person = SAMPLE_ACCOUNTS[turn % SAMPLE_ACCOUNTS.length] ?? SAMPLE_ACCOUNTS[0];
      const context = {
        ...slot.context,
        person,
        time: slot.context.time - (index % 1000) * 60_000,
      };
      const make = (): Json | undefined =>
        this.make({ ...slot, path, context, isMandatory: slot.isMandatory && isItemRequired });
      let item = make();
      // Retrying is worthwhile only for the first items of a list, and only if they are small.
      const maxTries = index < 20 && size < 10 ? 8 : 0;
      for (let tries = 0; tries < maxTries && seen.has(JSON.stringify(item)); tries++)
        item = make();
      if (item === undefined && isItemRequired) return undefined;
      if (item === undefined || (!isItemRequired && seen.has(JSON.stringify(item)))) continue;
      if (index < 20) seen.add(JSON.stringify(item));
      list.push(item);
    }
    return list;
  }

  private makeUnionMember(union: UnionSchema, slot: Slot): Json | undefined {
    const { nsid } = slot.path;
    const minSize = this.sizes.getSize(union, nsid);
    const limit = this.hasRoom(slot) ? Math.max(minSize, UNLISTED_MEMBER_SIZE) : minSize;
    const getUseCount = ({ ref }: IndexedDef): number => this.uses.get(union)?.get(ref) ?? 0;
    const getRank = (each: IndexedDef): number =>
      (isDeprecated(each.def) ? 1e9 : 0) + getUseCount(each);
    const members = this.index
      .getUnionMembers(union, nsid)
      .filter(({ ref }) => this.sizes.getRefSize(ref, nsid) <= limit)
      .sort((a, b) => getRank(a) - getRank(b));
    const [first] = members;
    if (!first)
      return slot.isMandatory || !this.options.resources
        ? { $type: "com.example.unlisted" }
        : undefined;
    for (const member of members) {
      const value = this.makeDef(
        member,
        { ...slot, isMandatory: slot.isMandatory && !this.options.resources },
        true,
      );
      if (value === undefined && this.valueCount < MAX_SAMPLE_VALUES) continue;
      if (value === undefined) break;
      this.countUse(union, member.ref);
      return value;
    }
    return slot.isMandatory ? this.makeDef(first, slot, true) : undefined;
  }

  /** Returns how often the choice came up before. */
  private countUse(schema: object, choice: string): number {
    const counts = this.uses.get(schema) ?? new Map<string, number>();
    const before = counts.get(choice) ?? 0;
    this.uses.set(schema, counts.set(choice, before + 1));
    return before;
  }
}
