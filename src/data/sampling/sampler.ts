import { Failure } from "../../common/failure.js";
import { isObject, setKey, type Json } from "../../common/json.js";
import { isDeprecated } from "../../lexicon/deprecation.js";
import type { IndexedDef, LexiconIndex } from "../../lexicon/lexicon-index.js";
import { groupOf, lastSegmentOf } from "../../lexicon/refs.js";
import {
  dataOf,
  isNullable,
  type ArraySchema,
  type Field,
  type LexiconDocument,
  type ObjectSchema,
  type Params,
  type UnionSchema,
} from "../../lexicon/types.js";
import type { DataSchema } from "../subject.js";
import { sampleLeaf } from "./leaves.js";
import { Random } from "./random.js";
import { OUTSIDER_SIZE, Sizes } from "./sizes.js";

const MAX_SAMPLE_VALUES = 100_000;
const MAX_NESTING = 60;
/** Once a sample has this many values, or is this deep, it takes only what is required. */
const ROOMY = { values: 120, depth: 7 };

export interface SampleOptions {
  seed?: number;
  /** Only what is required. */
  isMinimal?: boolean;
  /** Leaves deprecated fields out. */
  isForReaders?: boolean;
}

/** Where a value is being made. */
interface Site {
  nsid: string;
  /** Of the nearest field. */
  name: string;
  /** The defs that it is inside. */
  within: string[];
}

/** For AT-URIs: the lexicon itself if it is a record, or else a record beside it. */
function collectionNear({ documents }: LexiconIndex, nsid: string): string {
  const records = documents.filter(
    ({ id, defs }) => defs.main?.type === "record" && groupOf(id) === groupOf(nsid),
  );
  const isNamed = ({ id }: LexiconDocument): boolean =>
    nsid.toLowerCase().includes(lastSegmentOf(id).toLowerCase(), groupOf(nsid).length);
  return (
    (records.find(({ id }) => id === nsid) ?? records.find(isNamed) ?? records[0])?.id ??
    "com.example.post"
  );
}

/** Makes valid data. Over a run, it prefers the optional fields and union members not yet shown. */
export class Sampler {
  private readonly random: Random;
  private readonly sizes: Sizes;
  private readonly uses = new Map<object, Map<string, number>>();
  private readonly collection: string;
  private made = 0;

  constructor(
    private readonly index: LexiconIndex,
    private readonly subject: DataSchema,
    private readonly options: SampleOptions = {},
  ) {
    const { schema, nsid, label } = subject;
    this.random = new Random(options.seed ?? 1);
    this.collection = collectionNear(index, nsid);
    this.sizes = Sizes.for(index);
    this.sizes.prepare(subject);
    const size = this.sizes.of(schema, nsid);
    if (size === Infinity)
      throw new Failure(`No value satisfies ${label}: ${this.sizes.explain(schema, nsid)}.`);
    if (size > MAX_SAMPLE_VALUES) {
      throw new Failure(
        `The smallest value of ${label} has over ${MAX_SAMPLE_VALUES.toLocaleString("en")} parts, which is too many for a sample.`,
      );
    }
  }

  next(): Json {
    this.made = 0;
    return this.make(this.subject.schema, { nsid: this.subject.nsid, name: "", within: [] });
  }

  /** @param isOwnField The subject's own fields are shown, however much came before them. */
  private hasRoom({ within }: Site, isOwnField = false): boolean {
    if (this.options.isMinimal || within.length > ROOMY.depth) return false;
    const isRecurring = new Set(within).size < within.length;
    return !isRecurring && (isOwnField || this.made < ROOMY.values);
  }

  private make(schema: Field | Params, site: Site): Json {
    this.made++;
    switch (schema.type) {
      case "object":
      case "params":
        return this.makeObject(schema, site);
      case "array":
        return this.makeArray(schema, site);
      case "ref":
        return this.makeDef(this.index.resolve(schema.ref, site.nsid), site, false);
      case "union":
        return this.makeMember(schema, site);
      default:
        return (
          sampleLeaf(schema, this.random, site.name, this.collection) ??
          sampleLeaf(schema, new Random(1), "", "com.example.post") ??
          null
        );
    }
  }

  private makeDef(found: IndexedDef | undefined, { name, within }: Site, isMember: boolean): Json {
    const data = found && dataOf(found.def);
    if (!data) return found?.ref ?? null;
    if (within.length > MAX_NESTING)
      throw new Failure(
        `A value of ${this.subject.label} must nest over ${MAX_NESTING} deep, which is too deep for a sample.`,
      );
    const value = this.make(data, {
      nsid: found.nsid,
      name: name || found.name,
      within: [...within, found.ref],
    });
    if (data.type !== "object" || !isObject(value)) return value;
    const isTyped = isMember || found.def.type === "record" || "$type" in value;
    return isTyped ? Object.assign({ $type: found.ref }, value, { $type: found.ref }) : value;
  }

  private makeObject(schema: ObjectSchema | Params, site: Site): Json {
    const result = {};
    for (const [name, field] of Object.entries(schema.properties)) {
      const isAffordable = this.sizes.of(field, site.nsid) <= OUTSIDER_SIZE;
      const hasRoom = isAffordable && this.hasRoom(site, site.within.length < 2);
      if (this.options.isForReaders && isDeprecated(field) && !schema.required?.includes(name))
        continue;
      const isWanted = hasRoom && (this.countUse(schema, name) === 0 || !this.random.oneIn(3));
      if (!isWanted && !schema.required?.includes(name)) continue;
      // Without room, null is also what ends a type that contains itself.
      const isEnd = !hasRoom && (!isAffordable || /^(ref|union|object|array)$/.test(field.type));
      const isNull = isNullable(schema, name) && (isEnd || this.random.oneIn(5));
      setKey(result, name, isNull ? null : this.make(field, { ...site, name }));
    }
    return result;
  }

  private makeArray(schema: ArraySchema, site: Site): Json {
    const { items, minLength = 0, maxLength = Infinity } = schema;
    const hasRoom =
      this.hasRoom(site, site.within.length < 2) &&
      this.sizes.of(items, site.nsid) <= OUTSIDER_SIZE;
    // A query string cannot hold an empty list.
    const least =
      this.subject.schema.type === "params" && this.sizes.of(items, site.nsid) === 1 ? 1 : 0;
    const wanted = hasRoom ? this.random.between(1, site.within.length > 2 ? 1 : 2) : least;
    return Array.from({ length: Math.min(Math.max(wanted, minLength), maxLength) }, () =>
      this.make(items, site),
    );
  }

  private makeMember(union: UnionSchema, site: Site): Json {
    const sizeOf = ({ ref }: IndexedDef): number => this.sizes.ofRef(ref, site.nsid);
    const all = this.index.membersOf(union, site.nsid);
    const least = this.sizes.of(union, site.nsid);
    const limit = this.hasRoom(site, site.within.length < 2)
      ? Math.max(least, OUTSIDER_SIZE)
      : least;
    const usesOf = ({ ref }: IndexedDef): number => this.uses.get(union)?.get(ref) ?? 0;
    const [member] = all
      .filter((each) => sizeOf(each) <= limit)
      .sort((a, b) => usesOf(a) - usesOf(b));
    if (!member) return { $type: "com.example.unlisted" };
    this.countUse(union, member.ref);
    return this.makeDef(member, site, true);
  }

  /** Returns how often the choice came up before. */
  private countUse(schema: object, choice: string): number {
    const counts = this.uses.get(schema) ?? new Map<string, number>();
    const before = counts.get(choice) ?? 0;
    this.uses.set(schema, counts.set(choice, before + 1));
    return before;
  }
}
