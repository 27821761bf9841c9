import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import {
  hasStrongRefShape,
  isLink,
  parseLinkTargets,
  STRONG_REF,
} from "../../lexicon/link-descriptions.js";
import { getLastSegment, getNsidGroup } from "../../lexicon/refs.js";
import { getDataSchema, isMethod } from "../../lexicon/types.js";
import { splitWords, type SchemaPath } from "../schema-path.js";
import { hasFieldNamedAfter, RecordNameMatcher } from "./record-name-matcher.js";

export interface InferredTargets {
  /** Empty if the link may point to any record. */
  records: string[];
  /** The records were guessed from names and prose, not stated with "Points to". */
  isGuess: boolean;
  /** The link has a generic name, such as `subject`, so a sample may use any record. */
  isOpen: boolean;
}

/** Words in a name that only mean "link" or "view". */
const FILLER_WORDS = /^(at|aturis?|uris?|urls?|refs?|strong|ids?|records?|view|basic|detailed)$/;
const SAME_TYPE_WORDS =
  /^(parent|root|reply|previous|prev|next|original|supersedes|replaces|quoted?|forked|copy)$/;
const GENERIC_WORDS = /^(subjects?|targets?|items?|parent|root|via|link|)$/;

/** Works out which records each AT-URI or strong ref points to. Every command uses this class. */
export class LinkTargets {
  private static readonly instances = new WeakMap<LexiconIndex, LinkTargets>();
  private readonly cache = new WeakMap<SchemaPath, InferredTargets>();
  private readonly names: RecordNameMatcher;

  private constructor(private readonly index: LexiconIndex) {
    this.names = new RecordNameMatcher(
      index.defs.filter(({ def }) => def.type === "record").map(({ nsid }) => nsid),
    );
  }

  static for(index: LexiconIndex): LinkTargets {
    const targets = LinkTargets.instances.get(index) ?? new LinkTargets(index);
    LinkTargets.instances.set(index, targets);
    return targets;
  }

  /** @param path Leads to a link, or to the `uri` inside one. */
  infer(path: SchemaPath): InferredTargets {
    const cached = this.cache.get(path);
    if (cached) return cached;
    const link = this.normalizePath(path);
    const texts = [
      ...(link.name === "uri" ? (link.parentObject?.descriptions ?? []) : []),
      ...link.descriptions,
      ...path.descriptions,
    ];
    const stated = texts.map(parseLinkTargets).find(({ length }) => length > 0);
    const records = stated ?? this.guess(link);
    const isOpen = splitWords(link.name).every(
      (word) => FILLER_WORDS.test(word) || GENERIC_WORDS.test(word),
    );
    const targets = { records, isGuess: !stated && records.length > 0, isOpen };
    this.cache.set(path, targets);
    return targets;
  }

  /** Gives each link one canonical path: that of its schema, or of the ref to a strong ref. */
  private normalizePath(path: SchemaPath, steps = 0): SchemaPath {
    const { schema, nsid, name, parentObject } = path;
    if (name === "uri" && parentObject && hasStrongRefShape(parentObject.schema))
      return parentObject.def?.ref === STRONG_REF
        ? (parentObject.parent ?? parentObject)
        : parentObject;
    if (schema.type === "array") return this.normalizePath(path.toItems(schema.items), steps);
    const refs =
      schema.type === "ref" || schema.type === "union" ? this.index.collectRefs(nsid, schema) : [];
    for (const ref of refs.includes(STRONG_REF) || steps > 2 ? [] : refs) {
      const found = this.index.resolve(ref);
      const data = found && getDataSchema(found.def);
      if (data && isLink(data, found.nsid))
        return this.normalizePath(path.toDef(found, data), steps + 1);
    }
    return path;
  }

  private guess(path: SchemaPath): string[] {
    const { ownerNsid, nsid } = path;
    const fromNsid = this.names.hasDomainOf(nsid) ? nsid : ownerNsid;
    const text = path.descriptions.join(" ");
    const words = splitWords(path.name).filter((word) => !FILLER_WORDS.test(word));
    const isStartOfThread = words.includes("root") && /\.(reply|comment)$/.test(ownerNsid);
    const strategies = [
      (): string[] => this.findNsidsInText(text),
      // The `item` of a `gallery.item` is not another one.
      (): string[] =>
        this.names
          .findInName(words, fromNsid)
          .filter((found) => found !== ownerNsid || words.length > 1),
      (): string[] => this.names.findInProse(text, fromNsid),
      (): string[] => (words.length === 0 ? this.guessFromParent(path, fromNsid) : []),
      (): string[] =>
        this.isRecord(ownerNsid) &&
        !isStartOfThread &&
        words.some((word) => SAME_TYPE_WORDS.test(word))
          ? [ownerNsid]
          : [],
      (): string[] =>
        GENERIC_WORDS.test(words.join()) && path.fields.length === 1
          ? this.guessFromLexicon(path)
          : [],
    ];
    return strategies.reduce<string[]>(
      (found, strategy) => (found.length ? found : strategy()),
      [],
    );
  }

  private isRecord(nsid: string): boolean {
    return this.index.resolve(nsid)?.def.type === "record";
  }

  /** Finds the NSIDs in a text. An unknown NSID counts only if the text calls it a record. */
  private findNsidsInText(text: string): string[] {
    const matches = [
      ...text.matchAll(
        /(?<![\w/.-])([a-z][\w-]*(?:\.[\w-]+){2,})(?![\w#-]|\.\w)(`? records?\b)?/gi,
      ),
    ];
    const named = matches.filter(
      ([, nsid = "", isCalledRecord]) =>
        this.isRecord(nsid) || (isCalledRecord && !this.index.document(nsid)),
    );
    return [...new Set(named.map(([, nsid = ""]) => nsid))];
  }

  /**
   * A bare `uri` points to what its parent is named after: a `postView`, or a field called `album`.
   */
  private guessFromParent({ parentObject }: SchemaPath, fromNsid: string): string[] {
    if (!parentObject || parentObject.def?.def.type === "record") return [];
    const byDef = this.names.findInName(
      splitWords(parentObject.defName).filter((word) => !FILLER_WORDS.test(word)),
      fromNsid,
    );
    if (byDef.length) return byDef;
    return parentObject.fields.length ? this.guess(parentObject) : [];
  }

  /** A `bookReview`, a `book.review` and "A review of a book" are about a book, as `getBook` is. */
  private guessFromLexicon({ ownerNsid: nsid, name }: SchemaPath): string[] {
    const def = this.index.resolve(nsid)?.def;
    if (!def) return [];
    const words = splitWords(getLastSegment(nsid));
    const isList = name.endsWith("s");
    const found = [
      // The parameter of `getLikes` is not a like.
      this.names.findInName(
        isMethod(def) ? words.filter((word) => isList || !word.endsWith("s")) : words.slice(0, -1),
        nsid,
      ),
      this.isRecord(getNsidGroup(nsid)) ? [getNsidGroup(nsid)] : [],
      isMethod(def) ? [] : this.names.findInProse(def.description ?? "", nsid),
      /\.(like|repost)$/.test(nsid)
        ? [`${getNsidGroup(nsid)}.post`].filter((post) => this.isRecord(post))
        : [],
    ];
    return (
      found
        .map((each) => each.filter((other) => other !== nsid && !hasFieldNamedAfter(def, other)))
        .find(({ length }) => length > 0) ?? []
    );
  }
}
