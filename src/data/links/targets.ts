import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { isLikeStrongRef, isLink, STRONG_REF, targetsStatedIn } from "../../lexicon/links.js";
import { groupOf, lastSegmentOf } from "../../lexicon/refs.js";
import { dataOf, isMethod } from "../../lexicon/types.js";
import { wordsOf, type Trail } from "../trail.js";
import { hasFieldFor, RecordNames } from "./record-names.js";

export interface Targets {
  /** Empty if it may be any record. */
  records: string[];
  /** Nobody said so: it goes by names and prose. */
  isGuess: boolean;
  /** Its name suggests no kind, as `subject` does not, so that any record will do for a sample. */
  isOpen: boolean;
}

/** Words of a name that only say that it is a link, or a view of something. */
const FILLER = /^(at|aturis?|uris?|urls?|refs?|strong|ids?|records?|view|basic|detailed)$/;
const OF_ITS_KIND =
  /^(parent|root|reply|previous|prev|next|original|supersedes|replaces|quoted?|forked|copy)$/;
const VAGUE = /^(subjects?|targets?|items?|parent|root|via|link|)$/;

/** What each AT-URI or strong ref points to. Every command asks here. */
export class LinkTargets {
  private static readonly known = new WeakMap<LexiconIndex, LinkTargets>();
  private readonly answers = new WeakMap<Trail, Targets>();
  private readonly names: RecordNames;

  private constructor(private readonly index: LexiconIndex) {
    this.names = new RecordNames(
      index.defs.filter(({ def }) => def.type === "record").map(({ nsid }) => nsid),
    );
  }

  static for(index: LexiconIndex): LinkTargets {
    const targets = LinkTargets.known.get(index) ?? new LinkTargets(index);
    LinkTargets.known.set(index, targets);
    return targets;
  }

  /** @param trail Leads to a link, or to the `uri` inside one. */
  of(trail: Trail): Targets {
    let answer = this.answers.get(trail);
    if (!answer) {
      const link = this.settled(trail);
      const texts = [
        ...(link.name === "uri" ? (link.holder?.descriptions ?? []) : []),
        ...link.descriptions,
        ...trail.descriptions,
      ];
      const stated = texts.map(targetsStatedIn).find(({ length }) => length > 0);
      const records = stated ?? this.guess(link);
      const isOpen = wordsOf(link.name).every((word) => FILLER.test(word) || VAGUE.test(word));
      this.answers.set(
        trail,
        (answer = { records, isGuess: !stated && records.length > 0, isOpen }),
      );
    }
    return answer;
  }

  /** One place for each link, from wherever it is asked about: its schema, or the ref to a strong ref. */
  private settled(trail: Trail, steps = 0): Trail {
    const { schema, nsid, name, holder } = trail;
    if (name === "uri" && holder && isLikeStrongRef(holder.schema))
      return holder.def?.ref === STRONG_REF ? (holder.outer ?? holder) : holder;
    if (schema.type === "array") return this.settled(trail.toItems(schema.items), steps);
    const refs =
      schema.type === "ref" || schema.type === "union" ? this.index.refsIn(nsid, schema) : [];
    for (const ref of refs.includes(STRONG_REF) || steps > 2 ? [] : refs) {
      const found = this.index.resolve(ref);
      const data = found && dataOf(found.def);
      if (data && isLink(data, found.nsid))
        return this.settled(trail.toDef(found, data), steps + 1);
    }
    return trail;
  }

  private guess(trail: Trail): string[] {
    const { subject, nsid } = trail;
    const home = this.names.hasDomainOf(nsid) ? nsid : subject;
    const text = trail.descriptions.join(" ");
    const words = wordsOf(trail.name).filter((word) => !FILLER.test(word));
    const isStartOfThread = words.includes("root") && /\.(reply|comment)$/.test(subject);
    const ways = [
      (): string[] => this.spelledIn(text),
      // The `item` of a `gallery.item` is not another one.
      (): string[] =>
        this.names.inName(words, home).filter((found) => found !== subject || words.length > 1),
      (): string[] => this.names.inProse(text, home),
      (): string[] => (words.length === 0 ? this.byHolder(trail, home) : []),
      (): string[] =>
        this.isRecord(subject) && !isStartOfThread && words.some((word) => OF_ITS_KIND.test(word))
          ? [subject]
          : [],
      (): string[] =>
        VAGUE.test(words.join()) && trail.fields.length === 1 ? this.bySubject(trail) : [],
    ];
    return ways.reduce<string[]>((found, way) => (found.length ? found : way()), []);
  }

  private isRecord(nsid: string): boolean {
    return this.index.resolve(nsid)?.def.type === "record";
  }

  /** One that was not found counts if it is called a record. */
  private spelledIn(text: string): string[] {
    const matches = [
      ...text.matchAll(
        /(?<![\w/.-])([a-z][\w-]*(?:\.[\w-]+){2,})(?![\w#-]|\.\w)(`? records?\b)?/gi,
      ),
    ];
    const named = matches.filter(
      ([, nsid = "", called]) => this.isRecord(nsid) || (called && !this.index.document(nsid)),
    );
    return [...new Set(named.map(([, nsid = ""]) => nsid))];
  }

  /** A bare `uri` is that of what holds it: a `postView`, or a field called `album`. */
  private byHolder({ holder }: Trail, home: string): string[] {
    if (!holder || holder.def?.def.type === "record") return [];
    const byDef = this.names.inName(
      wordsOf(holder.defName).filter((word) => !FILLER.test(word)),
      home,
    );
    if (byDef.length) return byDef;
    return holder.fields.length ? this.guess(holder) : [];
  }

  /** A `bookReview`, a `book.review` and "A review of a book" are about a book, as `getBook` is. */
  private bySubject({ subject: nsid, name }: Trail): string[] {
    const def = this.index.resolve(nsid)?.def;
    if (!def) return [];
    const words = wordsOf(lastSegmentOf(nsid));
    const isList = name.endsWith("s");
    const found = [
      // What `getLikes` is given is not a like.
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
