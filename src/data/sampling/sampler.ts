import { UserError } from "../../common/errors.js";
import { isObject, own, setKey, type Json } from "../../common/json.js";
import { isDeprecated } from "../../lexicon/deprecation.js";
import type { IndexedDef, LexiconIndex } from "../../lexicon/lexicon-index.js";
import { isNullable, isRequired } from "../../lexicon/presence.js";
import {
  dataOf,
  type ArraySchema,
  type Field,
  type ObjectSchema,
  type Params,
  type StringSchema,
  type UnionSchema,
} from "../../lexicon/types.js";
import { LinkTargets } from "../links/targets.js";
import type { DataSchema } from "../subject.js";
import { Trail } from "../trail.js";
import { hintsFor, type Hints } from "./hints.js";
import { anyLeaf, sampleLeaf, type Leaf } from "./leaves.js";
import { PEOPLE } from "./people.js";
import { Random } from "./random.js";
import { OUTSIDER_SIZE, Sizes } from "./sizes.js";
import { fitsString } from "./text.js";
import type { Moment } from "./vocabulary.js";
import { collectionNear, madeUpLink, type World } from "./world.js";

const MAX_SAMPLE_VALUES = 100_000;
const MAX_NESTING = 60;
/** Once a sample has this many values, or is this deep, it takes only what is required. */
const ROOMY = { values: 120, depth: 7 };
export const SAMPLE_EPOCH = Date.UTC(2025, 0, 1);

export interface SampleOptions {
  seed?: number;
  /** Only what is required. */
  isMinimal?: boolean;
  world?: World;
}

/** Where a value is being made. */
interface Site {
  trail: Trail;
  moment: Moment;
  /** The defs that it is inside. */
  within: string[];
  /** Nothing around it can be left out, should a link have nothing to point to. */
  isNeeded: boolean;
}

/**
 * Makes valid data. Over a run, it prefers the optional fields and union members not yet shown.
 * Each step gives undefined for a value that needs a link with no target.
 */
export class Sampler {
  private readonly random: Random;
  private readonly sizes: Sizes;
  private readonly start: Trail;
  private readonly uses = new Map<object, Map<string, number>>();
  private readonly hints = new Map<Trail, Hints>();
  /** Of the records that this sample links to, by URI. */
  private readonly cids = new Map<Json | undefined, string>();
  private readonly recentValues = new Map<Trail, Json[]>();
  private made = 0;

  constructor(
    private readonly index: LexiconIndex,
    private readonly subject: DataSchema,
    private readonly options: SampleOptions = {},
  ) {
    const { schema, nsid, label } = subject;
    this.random = new Random(options.seed ?? 1);
    this.start = Trail.start(schema, nsid);
    this.sizes = Sizes.for(index);
    this.sizes.prepare(subject);
    const size = this.sizes.of(schema, nsid);
    if (size === Infinity)
      throw new UserError(`No value satisfies ${label}: ${this.sizes.explain(schema, nsid)}.`);
    if (size > MAX_SAMPLE_VALUES) {
      throw new UserError(
        `The smallest value of ${label} has over ${MAX_SAMPLE_VALUES.toLocaleString("en")} parts, which is too many for a sample.`,
      );
    }
  }

  next(
    person = this.random.pick(PEOPLE),
    time = SAMPLE_EPOCH + this.random.between(0, 365 * 24 * 3600) * 1000,
  ): Json {
    this.made = 0;
    this.cids.clear();
    const moment = { random: this.random, person, time };
    return this.make({ trail: this.start, moment, within: [], isNeeded: true }) ?? null;
  }

  /** The subject's own fields are shown, however much came before them. */
  private hasRoom({ within }: Site): boolean {
    if (this.options.isMinimal || within.length > ROOMY.depth) return false;
    const isRecurring = new Set(within).size < within.length;
    return !isRecurring && (within.length < 2 || this.made < ROOMY.values);
  }

  private make(site: Site): Json | undefined {
    const { schema, nsid } = site.trail;
    this.made++;
    switch (schema.type) {
      case "object":
      case "params":
        return this.makeObject(schema, site);
      case "array":
        return this.makeArray(schema, site);
      case "ref":
        return this.makeDef(this.index.resolve(schema.ref, nsid), site, false);
      case "union":
        return this.makeMember(schema, site);
      case "unknown":
        return this.makeHeldRecord(site) ?? {};
      case "blob":
        return this.options.world?.blobFor?.(schema, site.moment) ?? this.makeLeaf(schema, site);
      case "string":
        return schema.format === "at-uri"
          ? this.makeLink(schema, site)
          : this.makeLeaf(schema, site);
      default:
        return this.makeLeaf(schema, site);
    }
  }

  private hintsAt({ trail }: Site): Hints {
    let hints = this.hints.get(trail);
    if (!hints) {
      hints = hintsFor(this.index, trail, collectionNear(this.index, trail.subject));
      const isAddress =
        trail.schema.type === "string" && /^(at-|did|handle)/.test(trail.schema.format ?? "");
      if (
        this.options.world?.isReal &&
        (isAddress || hints.examples?.values.some((each) => /^(did|at):/.test(each)))
      )
        hints.examples = undefined;
      this.hints.set(trail, hints);
    }
    return hints;
  }

  private makeLeaf(schema: Leaf, site: Site): Json {
    const make = (): Json =>
      sampleLeaf(schema, site.moment, this.hintsAt(site)) ?? anyLeaf(schema) ?? null;
    let value = make();
    // Books that are seen together do not share a title.
    const recent = this.recentValues.get(site.trail) ?? [];
    for (let tries = 0; tries < 12 && recent.includes(value); tries++) value = make();
    if (schema.type === "string" && !schema.format)
      this.recentValues.set(
        site.trail,
        recent.includes(value) ? [value] : [...recent.slice(-6), value],
      );
    return value;
  }

  private makeLink(schema: StringSchema, site: Site): Json | undefined {
    const { trail, moment, isNeeded } = site;
    const { world } = this.options;
    if (this.hintsAt(site).examples?.values.some((each) => fitsString(schema, each)))
      return this.makeLeaf(schema, site);
    const link = world
      ? world.linkFor(trail, moment, isNeeded)
      : madeUpLink(this.index, trail, moment);
    if (!link || !fitsString(schema, link.uri))
      return isNeeded || !world ? this.makeLeaf(schema, site) : undefined;
    this.cids.set(link.uri, link.cid);
    return link.uri;
  }

  /** A view's `record` is the one that its `uri` names. */
  private makeHeldRecord(site: Site): Json | undefined {
    const { holder, name } = site.trail;
    const uri = holder?.schema.type === "object" ? own(holder.schema.properties, "uri") : undefined;
    if (!holder || !uri || !/^(record|value)$/.test(name) || !this.hasRoom(site)) return undefined;
    const found = this.index.resolve(
      LinkTargets.for(this.index).of(holder.toField("uri", uri)).records[0] ?? "",
    );
    if (found?.def.type !== "record") return undefined;
    this.sizes.prepare({ label: "", nsid: found.nsid, schema: { type: "ref", ref: found.ref } });
    if (this.sizes.ofRef(found.ref, "") > OUTSIDER_SIZE) return undefined;
    // As if it were inside itself, so that it has only what is required.
    return this.makeDef(
      found,
      { ...site, within: [...site.within, found.ref], isNeeded: false },
      true,
    );
  }

  private makeDef(found: IndexedDef | undefined, site: Site, isMember: boolean): Json | undefined {
    const data = found && dataOf(found.def);
    if (!data) return found?.ref ?? null;
    if (site.within.length > MAX_NESTING)
      throw new UserError(
        `A value of ${this.subject.label} must nest over ${MAX_NESTING} deep, which is too deep for a sample.`,
      );
    const value = this.make({
      ...site,
      trail: site.trail.toDef(found, data),
      within: [...site.within, found.ref],
    });
    if (data.type !== "object" || !isObject(value)) return value;
    const isTyped = isMember || found.def.type === "record" || "$type" in value;
    return isTyped ? Object.assign({ $type: found.ref }, value, { $type: found.ref }) : value;
  }

  private isOutdated(field: Field, nsid: string): boolean {
    if (field.type === "array") return isDeprecated(field) || this.isOutdated(field.items, nsid);
    const def = field.type === "ref" ? this.index.resolve(field.ref, nsid)?.def : undefined;
    return isDeprecated(field) || isDeprecated(def ?? {});
  }

  private makeObject(schema: ObjectSchema | Params, site: Site): Json | undefined {
    const { trail } = site;
    const result: Record<string, Json> = {};
    for (const [name, field] of Object.entries(schema.properties)) {
      const mustBeThere = isRequired(schema, name);
      const isAffordable = this.sizes.of(field, trail.nsid) <= OUTSIDER_SIZE;
      const hasRoom = isAffordable && this.hasRoom(site);
      const isWanted = hasRoom && (this.countUse(schema, name) === 0 || !this.random.oneIn(3));
      if (!mustBeThere && (!isWanted || this.isOutdated(field, trail.nsid))) continue;
      // Without room, null is also what ends a type that contains itself.
      const isEnd = !hasRoom && (!isAffordable || /^(ref|union|object|array)$/.test(field.type));
      const mayBeNull = isNullable(schema, name);
      const isNeeded = site.isNeeded && mustBeThere && !mayBeNull;
      const isNull = mayBeNull && (isEnd || this.random.oneIn(5));
      const value = isNull
        ? null
        : this.make({ ...site, trail: trail.toField(name, field), isNeeded });
      if (value === undefined && mustBeThere && !mayBeNull) return undefined;
      if (value !== undefined || mustBeThere) setKey(result, name, value ?? null);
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
      const field = own(schema.properties, key);
      if (cid === undefined || !own(object, key)) continue;
      if (field?.type === "cid-link") object[key] = { $link: cid };
      else if (field?.type === "string" && fitsString(field, cid)) object[key] = cid;
    }
  }

  private makeArray(schema: ArraySchema, site: Site): Json | undefined {
    const { items, minLength = 0, maxLength = Infinity } = schema;
    const size = this.sizes.of(items, site.trail.nsid);
    // A query string cannot hold an empty list.
    const least = this.subject.schema.type === "params" && size === 1 ? 1 : 0;
    const hasRoom = this.hasRoom(site) && size <= OUTSIDER_SIZE;
    const most = site.within.length > 2 || /(facets|features)$/i.test(site.trail.name) ? 1 : 2;
    const wanted = hasRoom ? this.random.between(1, most) : least;
    const trail = site.trail.toItems(items);
    const list: Json[] = [];
    const seen = new Set<string>();
    for (let at = 0; at < Math.min(Math.max(wanted, minLength), maxLength); at++) {
      const isRequired = at < minLength;
      // Each further item is by the next person, and a little older.
      const person =
        PEOPLE[(PEOPLE.indexOf(site.moment.person) + (size > 1 ? at : 0)) % PEOPLE.length] ??
        PEOPLE[0];
      const moment = { ...site.moment, person, time: site.moment.time - (at % 1000) * 60_000 };
      const make = (): Json | undefined =>
        this.make({ ...site, trail, moment, isNeeded: site.isNeeded && isRequired });
      let item = make();
      for (
        let tries = 0;
        tries < 8 && at < 20 && size < 10 && seen.has(JSON.stringify(item));
        tries++
      )
        item = make();
      if (item === undefined && isRequired) return undefined;
      if (item === undefined || (!isRequired && seen.has(JSON.stringify(item)))) continue;
      if (at < 20) seen.add(JSON.stringify(item));
      list.push(item);
    }
    return list;
  }

  private makeMember(union: UnionSchema, site: Site): Json | undefined {
    const { nsid } = site.trail;
    const least = this.sizes.of(union, nsid);
    const limit = this.hasRoom(site) ? Math.max(least, OUTSIDER_SIZE) : least;
    const usesOf = ({ ref }: IndexedDef): number => this.uses.get(union)?.get(ref) ?? 0;
    const rankOf = (each: IndexedDef): number => (isDeprecated(each.def) ? 1e9 : 0) + usesOf(each);
    const members = this.index
      .membersOf(union, nsid)
      .filter(({ ref }) => this.sizes.ofRef(ref, nsid) <= limit)
      .sort((a, b) => rankOf(a) - rankOf(b));
    const [first] = members;
    if (!first)
      return site.isNeeded || !this.options.world ? { $type: "com.example.unlisted" } : undefined;
    for (const member of members) {
      const value = this.makeDef(
        member,
        { ...site, isNeeded: site.isNeeded && !this.options.world },
        true,
      );
      if (value === undefined && this.made < MAX_SAMPLE_VALUES) continue;
      if (value === undefined) break;
      this.countUse(union, member.ref);
      return value;
    }
    return site.isNeeded ? this.makeDef(first, site, true) : undefined;
  }

  /** Returns how often the choice came up before. */
  private countUse(schema: object, choice: string): number {
    const counts = this.uses.get(schema) ?? new Map<string, number>();
    const before = counts.get(choice) ?? 0;
    this.uses.set(schema, counts.set(choice, before + 1));
    return before;
  }
}
