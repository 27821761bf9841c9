import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { isLikeStrongRef, isLink, STRONG_REF, targetsStatedIn } from "../../lexicon/links.js";
import { groupOf, lastSegmentOf } from "../../lexicon/refs.js";
import { dataOf, isMethod } from "../../lexicon/types.js";
import { wordsOf, type Trail } from "../trail.js";
import { hasFieldFor, RecordNames } from "./record-names.js";

export interface Targets {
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
  private readonly cache = new WeakMap<Trail, Targets>();
  private readonly names: RecordNames;

  private constructor(private readonly index: LexiconIndex) {
    this.names = new RecordNames(
      index.defs.filter(({ def }) => def.type === "record").map(({ nsid }) => nsid),
    );
  }

  static for(index: LexiconIndex): LinkTargets {
    const targets = LinkTargets.instances.get(index) ?? new LinkTargets(index);
    LinkTargets.instances.set(index, targets);
    return targets;
  }

  /** @param path Leads to a link, or to the `uri` inside one. */
  of(path: Trail): Targets {
    const cached = this.cache.get(path);
    if (cached) return cached;
    const link = this.normalizePath(path);
    const texts = [
      ...(link.name === "uri" ? (link.holder?.descriptions ?? []) : []),
      ...link.descriptions,
      ...path.descriptions,
    ];
    const stated = texts.map(targetsStatedIn).find(({ length }) => length > 0);
    const records = stated ?? this.guess(link);
    const isOpen = wordsOf(link.name).every(
      (word) => FILLER_WORDS.test(word) || GENERIC_WORDS.test(word),
    );
    const targets = { records, isGuess: !stated && records.length > 0, isOpen };
    this.cache.set(path, targets);
    return targets;
  }

  /** Gives each link one canonical path: that of its schema, or of the ref to a strong ref. */
  private normalizePath(path: Trail, steps = 0): Trail {
    const { schema, nsid, name, holder: parentObject } = path;
    if (name === "uri" && parentObject && isLikeStrongRef(parentObject.schema))
      return parentObject.def?.ref === STRONG_REF
        ? (parentObject.outer ?? parentObject)
        : parentObject;
    if (schema.type === "array") return this.normalizePath(path.toItems(schema.items), steps);
    const refs =
      schema.type === "ref" || schema.type === "union" ? this.index.refsIn(nsid, schema) : [];
    for (const ref of refs.includes(STRONG_REF) || steps > 2 ? [] : refs) {
      const found = this.index.resolve(ref);
      const data = found && dataOf(found.def);
      if (data && isLink(data, found.nsid))
        return this.normalizePath(path.toDef(found, data), steps + 1);
    }
    return path;
  }

  private guess(path: Trail): string[] {
    const { subject: ownerNsid, nsid } = path;
    const fromNsid = this.names.hasDomainOf(nsid) ? nsid : ownerNsid;
    const text = path.descriptions.join(" ");
    const words = wordsOf(path.name).filter((word) => !FILLER_WORDS.test(word));
    const isStartOfThread = words.includes("root") && /\.(reply|comment)$/.test(ownerNsid);
    const strategies = [
      (): string[] => this.findNsidsInText(text),
      // The `item` of a `gallery.item` is not another one.
      (): string[] =>
        this.names
          .inName(words, fromNsid)
          .filter((found) => found !== ownerNsid || words.length > 1),
      (): string[] => this.names.inProse(text, fromNsid),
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
  private guessFromParent({ holder: parentObject }: Trail, fromNsid: string): string[] {
    if (!parentObject || parentObject.def?.def.type === "record") return [];
    const byDef = this.names.inName(
      wordsOf(parentObject.defName).filter((word) => !FILLER_WORDS.test(word)),
      fromNsid,
    );
    if (byDef.length) return byDef;
    return parentObject.fields.length ? this.guess(parentObject) : [];
  }

  /** A `bookReview`, a `book.review` and "A review of a book" are about a book, as `getBook` is. */
  private guessFromLexicon({ subject: nsid, name }: Trail): string[] {
    const def = this.index.resolve(nsid)?.def;
    if (!def) return [];
    const words = wordsOf(lastSegmentOf(nsid));
    const isList = name.endsWith("s");
    const found = [
      // The parameter of `getLikes` is not a like.
      this.names.inName(
        isMethod(def) ? words.filter((word) => isList || !word.endsWith("s")) : words.slice(0, -1),
        nsid,
      ),
      this.isRecord(groupOf(nsid)) ? [groupOf(nsid)] : [],
      isMethod(def) ? [] : this.names.inProse(def.description ?? "", nsid),
      /\.(like|repost)$/.test(nsid)
        ? [`${groupOf(nsid)}.post`].filter((post) => this.isRecord(post))
        : [],
    ];
    return (
      found
        .map((each) => each.filter((other) => other !== nsid && !hasFieldFor(def, other)))
        .find(({ length }) => length > 0) ?? []
    );
  }
}
