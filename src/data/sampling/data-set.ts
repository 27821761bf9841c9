import { cidForLex } from "@atproto/lex-cbor";
import { jsonToLex } from "@atproto/lex-json";
import { UserError } from "../../common/errors.js";
import { isObject, type Json } from "../../common/json.js";
import { count, listSome } from "../../common/text.js";
import type { IndexedDef, LexiconIndex } from "../../lexicon/lexicon-index.js";
import { targetsFirst } from "../links/order.js";
import { recordLinksOf } from "../links/record-links.js";
import { standInTargets } from "../links/stand-in-targets.js";
import { LinkTargets } from "../links/targets.js";
import { dataSchemaOf } from "../subject.js";
import type { Trail } from "../trail.js";
import { PEOPLE } from "./people.js";
import { SAMPLE_EPOCH, Sampler } from "./sampler.js";
import type { Moment } from "./vocabulary.js";
import { madeUpLink, recordKeyFor, type StrongRef, type World } from "./world.js";

/** Links go to the latest of each type, so that memory does not grow with the set. */
const REMEMBERED = 200;
/** The seconds that a set is spread over: some 300 days, and no round number of them. */
const SPAN = 25_913_771;

export interface DataSetOptions {
  /** Of each type. */
  count: number;
  seed?: number;
  isMinimal?: boolean;
  blobFor?: World["blobFor"];
  /** For a set that is added to others: its records are of the minute before this time. */
  until?: number;
  /** The CID of a record that is there already, and so is linked to and not made. */
  existing?: (uri: string) => string | undefined;
}

export interface SampleRecord extends StrongRef {
  value: Json;
}

/** Records whose links lead to earlier ones. It takes the types in turn, each after those that it points to. */
export class DataSet {
  /** Where it is less than was asked for. Whole once the records have been read. */
  readonly shortfalls = new Set<string>();
  private readonly latest = new Map<string, StrongRef[]>();
  /** Of the replies among those, by URI. */
  private readonly roots = new Map<unknown, Json>();
  private readonly samplers = new Map<IndexedDef, Sampler>();
  private readonly standIn: (home: string) => string | undefined;

  constructor(
    private readonly index: LexiconIndex,
    types: IndexedDef[],
    private readonly options: DataSetOptions,
  ) {
    const { seed = 1, isMinimal, blobFor } = options;
    const world: World = { isReal: true, blobFor, linkFor: (...site) => this.linkFor(...site) };
    for (const [at, type] of types.entries()) {
      try {
        const schema = dataSchemaOf(index, type.ref);
        this.samplers.set(
          type,
          new Sampler(index, schema, { seed: seed + at * 7919, isMinimal, world }),
        );
        this.latest.set(type.nsid, []);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        this.shortfalls.add(`${error.message} It is left out.`);
      }
    }
    this.standIn = standInTargets([...this.samplers.keys()]);
  }

  get isEmpty(): boolean {
    return this.samplers.size === 0;
  }

  async *records(): AsyncGenerator<SampleRecord> {
    const types = this.inOrder();
    const { count: each, until, existing } = this.options;
    const total = each * types.length;
    const step = until
      ? Math.max(1, Math.floor(60_000 / total))
      : Math.max(1, Math.floor(SPAN / total)) * 1000;
    let time = until ? until - step * total : SAMPLE_EPOCH;
    // In a large set an account writes many in a row, which a repository can take in one commit.
    const stint = Math.ceil(each / 30);
    for (let round = 0; round < each; round++) {
      for (const [at, type] of types.entries()) {
        const key = type.def.type === "record" ? type.def.key : "tid";
        if (key.startsWith("literal:") && round >= PEOPLE.length) {
          this.shortfalls.add(
            `${type.nsid} has ${count(PEOPLE.length, "record")}, since its key allows one to an account.`,
          );
          continue;
        }
        const turn =
          stint > 1 && !key.startsWith("literal:") ? Math.floor(round / stint) : round + at;
        const author = PEOPLE[turn % PEOPLE.length] ?? PEOPLE[0];
        const value = this.samplers.get(type)?.next(author, (time += step)) ?? null;
        const root = this.joinThreads(value);
        if (round < REMEMBERED) this.noteStrangers(type.nsid, value);
        const uri = `at://${author.did}/${type.nsid}/${recordKeyFor(key, time, round + 1)}`;
        const found = existing?.(uri);
        const cid = found ?? (await this.cidOf(type.nsid, value));
        if (!cid) continue;
        const latest = this.latest.get(type.nsid) ?? [];
        if (latest.push({ uri, cid }) > REMEMBERED) this.roots.delete(latest.shift()?.uri);
        if (root) this.roots.set(uri, root);
        if (!found) yield { uri, cid, value };
      }
    }
  }

  private async cidOf(nsid: string, value: Json): Promise<string | undefined> {
    try {
      return String(await cidForLex(jsonToLex(value)));
    } catch (error) {
      return void this.shortfalls.add(
        `Records of ${nsid} that the SDK cannot store are left out: ${(error as Error).message}.`,
      );
    }
  }

  /** Makes the `root` beside a `parent` that of the parent's thread, and returns it. */
  private joinThreads(value: Json): Json | undefined {
    const uriOf = (link: unknown): unknown => (isObject(link) ? link.uri : link);
    const kindOf = (link: unknown): string =>
      `${isObject(link) && [Object.keys(link), link.$type]} ${String(uriOf(link)).split("/")[3]}`;
    const parts: unknown[] = [value, ...(isObject(value) ? Object.values(value) : [])];
    for (const reply of parts.filter(isObject)) {
      const { root, parent } = reply;
      if (![root, parent].every((link) => String(uriOf(link)).startsWith("at://"))) continue;
      const start = this.roots.get(uriOf(parent)) ?? parent;
      if (kindOf(start) === kindOf(root)) reply.root = start;
      return reply.root as Json;
    }
    return undefined;
  }

  private noteStrangers(nsid: string, value: Json): void {
    const named = JSON.stringify(value).match(/(?<=")(at:\/\/|did:(?!key:))[^"/]*/g) ?? [];
    if (named.some((each) => !PEOPLE.some(({ did }) => each.endsWith(did))))
      this.shortfalls.add(
        `${nsid} has a link or a DID whose limits or fixed values rule out the set's own, so it is made up.`,
      );
  }

  private inOrder(): IndexedDef[] {
    const types = [...this.samplers.keys()];
    const links = types
      .flatMap((type) => recordLinksOf(this.index, type))
      .filter(({ isEmbedded }) => !isEmbedded);
    const known = links.map((link) => ({ ...link, to: link.to ?? this.standIn(link.from) }));
    return targetsFirst(
      types.map(({ nsid }) => nsid),
      known,
    ).flatMap((nsid) => this.index.resolve(nsid) ?? []);
  }

  private linkFor(trail: Trail, moment: Moment, isNeeded: boolean): StrongRef | undefined {
    const { records, isGuess, isOpen } = LinkTargets.for(this.index).of(trail);
    if (records.length === 0 && !isOpen && !isNeeded) return undefined;
    const wanted = records.length ? records : [this.standIn(trail.subject) ?? []].flat();
    const pools = wanted.flatMap((nsid) =>
      [this.latest.get(nsid) ?? []].filter(({ length }) => length > 0),
    );
    if (pools.length > 0) return moment.random.pick(moment.random.pick(pools));
    if (!isNeeded) return undefined;
    // The first comment's `parent` is what is commented on.
    const [start] =
      isGuess && records.includes(trail.subject)
        ? (this.latest.get(this.standIn(trail.subject) ?? "") ?? [])
        : [];
    if (start) return start;

    const link = `${trail.subject} needs ${trail.fields.join(".").replace(/\.uri$/, "")} to point to ${records.length ? listSome(records) : "a record"}${isGuess ? " (a guess)" : ""}`;
    this.shortfalls.add(
      wanted.some((nsid) => this.latest.has(nsid))
        ? `${link}, and the required links form a circle, so the first such link leads to no record.`
        : `${link}, and the set has none, so those links lead to no record. Add ${records.length ? "it" : "another record type"} to the patterns.`,
    );
    return madeUpLink(this.index, trail, moment);
  }
}
