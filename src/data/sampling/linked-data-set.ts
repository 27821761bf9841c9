import { cidForLex } from "@atproto/lex-cbor";
import { jsonToLex } from "@atproto/lex-json";
import { UserError } from "../../common/errors.js";
import { isObject, type Json } from "../../common/json.js";
import { formatTruncatedList, pluralize } from "../../common/text.js";
import type { IndexedDef, LexiconIndex } from "../../lexicon/lexicon-index.js";
import { resolveDataSchema } from "../find-data-schema.js";
import { createFallbackTargetFinder } from "../links/fallback-targets.js";
import { LinkTargets } from "../links/infer-link-targets.js";
import { findRecordLinks } from "../links/record-links.js";
import { sortTargetsFirst } from "../links/sort-record-types.js";
import type { SchemaPath } from "../schema-path.js";
import type { SampleContext } from "./plausible-text.js";
import { SAMPLE_ACCOUNTS } from "./sample-accounts.js";
import {
  createFakeLink,
  sampleRecordKey,
  type SampleResources,
  type StrongRef,
} from "./sample-links.js";
import { SAMPLE_EPOCH, Sampler } from "./sampler.js";

/** Links point only to this many of the latest records of each type, which bounds memory. */
const MAX_LINK_TARGETS = 200;
/** The seconds that a set is spread over: some 300 days, and no round number of them. */
const SPAN_SECONDS = 25_913_771;

export interface DataSetOptions {
  /** The number of records of each type. */
  count: number;
  seed?: number;
  isMinimal?: boolean;
  getBlob?: SampleResources["getBlob"];
  /**
   * For a set that is added to existing data: its records are dated in the minute before this time.
   */
  until?: number;
  /** Returns the CID of a record that already exists. It is then linked to, and not generated. */
  getExistingCid?: (uri: string) => string | undefined;
}

export interface SampleRecord extends StrongRef {
  value: Json;
}

/**
 * Generates records whose links point to earlier ones. It cycles through the types, targets first.
 */
export class DataSet {
  /** How the set falls short of the request. It is complete once all records have been read. */
  readonly warnings = new Set<string>();
  private readonly latest = new Map<string, StrongRef[]>();
  /** The thread root of each reply in `latest`, by the reply's URI. */
  private readonly roots = new Map<unknown, Json>();
  private readonly samplers = new Map<IndexedDef, Sampler>();
  private readonly findFallbackTarget: (fromNsid: string) => string | undefined;

  constructor(
    private readonly index: LexiconIndex,
    types: IndexedDef[],
    private readonly options: DataSetOptions,
  ) {
    const { seed = 1, isMinimal, getBlob } = options;
    const resources: SampleResources = {
      isReal: true,
      getBlob,
      getLink: (...args) => this.pickLink(...args),
    };
    for (const [typeIndex, type] of types.entries()) {
      try {
        const schema = resolveDataSchema(index, type.ref);
        this.samplers.set(
          type,
          new Sampler(index, schema, {
            seed: seed + typeIndex * 7919,
            isMinimal,
            resources,
          }),
        );
        this.latest.set(type.nsid, []);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        this.warnings.add(`${error.message} It is left out.`);
      }
    }
    this.findFallbackTarget = createFallbackTargetFinder([...this.samplers.keys()]);
  }

  get isEmpty(): boolean {
    return this.samplers.size === 0;
  }

  async *records(): AsyncGenerator<SampleRecord> {
    const types = this.sortTypes();
    const { count: countPerType, until, getExistingCid } = this.options;
    const total = countPerType * types.length;
    const step = until
      ? Math.max(1, Math.floor(60_000 / total))
      : Math.max(1, Math.floor(SPAN_SECONDS / total)) * 1000;
    let time = until ? until - step * total : SAMPLE_EPOCH;
    // In a large set an account writes many in a row, which a repository can take in one commit.
    const runLength = Math.ceil(countPerType / 30);
    for (let round = 0; round < countPerType; round++) {
      for (const [typeIndex, type] of types.entries()) {
        const key = type.def.type === "record" ? type.def.key : "tid";
        if (key.startsWith("literal:") && round >= SAMPLE_ACCOUNTS.length) {
          this.warnings.add(
            `${type.nsid} has ${pluralize(SAMPLE_ACCOUNTS.length, "record")}, since its key allows one to an account.`,
          );
          continue;
        }
        const turn =
          runLength > 1 && !key.startsWith("literal:")
            ? Math.floor(round / runLength)
            : round + typeIndex;
        const author = SAMPLE_ACCOUNTS[turn % SAMPLE_ACCOUNTS.length] ?? SAMPLE_ACCOUNTS[0];
        time += step;
        const value = this.samplers.get(type)?.next(author, time) ?? null;
        const root = this.assignThreadRoot(value);
        if (round < MAX_LINK_TARGETS) this.warnOfOutsideAccounts(type.nsid, value);
        const uri = `at://${author.did}/${type.nsid}/${sampleRecordKey(key, time, round + 1)}`;
        const existingCid = getExistingCid?.(uri);
        const cid = existingCid ?? (await this.computeCid(type.nsid, value));
        if (!cid) continue;
        const latest = this.latest.get(type.nsid) ?? [];
        if (latest.push({ uri, cid }) > MAX_LINK_TARGETS) this.roots.delete(latest.shift()?.uri);
        if (root) this.roots.set(uri, root);
        if (!existingCid) yield { uri, cid, value };
      }
    }
  }

  private async computeCid(nsid: string, value: Json): Promise<string | undefined> {
    try {
      return String(await cidForLex(jsonToLex(value)));
    } catch (error) {
      this.warnings.add(
        `Records of ${nsid} that the SDK cannot store are left out: ${(error as Error).message}.`,
      );
      return undefined;
    }
  }

  /** Sets a reply's `root` to the root of its parent's thread, and returns it. */
  private assignThreadRoot(value: Json): Json | undefined {
    const getUri = (link: unknown): unknown => (isObject(link) ? link.uri : link);
    const getLinkKind = (link: unknown): string =>
      `${isObject(link) && [Object.keys(link), link.$type]} ${String(getUri(link)).split("/")[3]}`;
    const parts: unknown[] = [value, ...(isObject(value) ? Object.values(value) : [])];
    for (const reply of parts.filter(isObject)) {
      const { root, parent } = reply;
      if (![root, parent].every((link) => String(getUri(link)).startsWith("at://"))) continue;
      const start = this.roots.get(getUri(parent)) ?? parent;
      if (getLinkKind(start) === getLinkKind(root)) reply.root = start;
      return reply.root as Json;
    }
    return undefined;
  }

  private warnOfOutsideAccounts(nsid: string, value: Json): void {
    const accounts = JSON.stringify(value).match(/(?<=")(at:\/\/|did:(?!key:))[^"/]*/g) ?? [];
    if (accounts.some((each) => !SAMPLE_ACCOUNTS.some(({ did }) => each.endsWith(did))))
      this.warnings.add(
        `${nsid} has a link or a DID whose limits or fixed values rule out the set's own, so it is made up.`,
      );
  }

  private sortTypes(): IndexedDef[] {
    const types = [...this.samplers.keys()];
    const links = types
      .flatMap((type) => findRecordLinks(this.index, type))
      .filter(({ isEmbedded }) => !isEmbedded);
    const resolvedLinks = links.map((link) => ({
      ...link,
      to: link.to ?? this.findFallbackTarget(link.from),
    }));
    return sortTargetsFirst(
      types.map(({ nsid }) => nsid),
      resolvedLinks,
    ).flatMap((nsid) => this.index.resolve(nsid) ?? []);
  }

  private pickLink(
    path: SchemaPath,
    context: SampleContext,
    isMandatory: boolean,
  ): StrongRef | undefined {
    const { records, isGuess, isOpen } = LinkTargets.for(this.index).infer(path);
    if (records.length === 0 && !isOpen && !isMandatory) return undefined;
    const targetTypes = records.length
      ? records
      : [this.findFallbackTarget(path.ownerNsid) ?? []].flat();
    const pools = targetTypes
      .map((nsid) => this.latest.get(nsid) ?? [])
      .filter(({ length }) => length > 0);
    if (pools.length > 0) return context.random.pick(context.random.pick(pools));
    if (!isMandatory) return undefined;
    // The first comment's `parent` is what is commented on.
    const [start] =
      isGuess && records.includes(path.ownerNsid)
        ? (this.latest.get(this.findFallbackTarget(path.ownerNsid) ?? "") ?? [])
        : [];
    if (start) return start;

    const field = path.fields.join(".").replace(/\.uri$/, "");
    const target = records.length ? formatTruncatedList(records) : "a record";
    const link = `${path.ownerNsid} needs ${field} to point to ${target}${isGuess ? " (a guess)" : ""}`;
    this.warnings.add(
      targetTypes.some((nsid) => this.latest.has(nsid))
        ? `${link}, and the required links form a circle, so the first such link leads to no record.`
        : `${link}, and the set has none, so those links lead to no record. Add ${records.length ? "it" : "another record type"} to the patterns.`,
    );
    return createFakeLink(this.index, path, context);
  }
}
