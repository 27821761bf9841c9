import { getLastSegment, getNsidDomain, getNsidPrefixes } from "../../lexicon/refs.js";
import type { Def } from "../../lexicon/types.js";
import { splitWords } from "../schema-path.js";

const MAX_PROSE_WORDS = 30;

/** Returns an NSID and its groups, nearest first, down to its domain. */
export const getEnclosingGroups = (nsid: string): string[] => [
  nsid,
  ...getNsidPrefixes(nsid).slice(1).reverse(),
];

/**
 * A record with a `gallery` field links to a gallery there, so its `item` links to something else.
 */
export const hasFieldNamedAfter = (def: Def | undefined, nsid: string): boolean =>
  def?.type === "record" && Object.hasOwn(def.record.properties, getLastSegment(nsid));

/** `stories`, `following` and `liked` may each be a record's name. */
const getStems = (word: string): string[] => [
  word,
  word.replace(/ies$/, "y").replace(/s$/, "").replace("repository", "repo"),
  word.replace(/(es|ing|ed)$/, ""),
  word.replace(/(ing|ed)$/, "e"),
];

/**
 * Finds the record that some words name: the nearest in the same domain, or in one that they name.
 */
export class RecordNameMatcher {
  private readonly byScopeAndName = new Map<string, string>();
  private readonly domains: Set<string>;

  constructor(records: string[]) {
    this.domains = new Set(records.map(getNsidDomain));
    for (const nsid of records.toSorted((a, b) => b.length - a.length || (a < b ? 1 : -1))) {
      const brand = nsid.split(".")[1] ?? "";
      const scopes = [
        ...getEnclosingGroups(nsid).slice(1),
        brand,
        brand.replace("bsky", "bluesky"),
      ];
      const [group = "", name = ""] = nsid.toLowerCase().split(".").slice(-2);
      for (const scope of scopes) {
        this.byScopeAndName.set(`${scope} ${name}`, nsid);
        // A `poll.definition` is called a poll.
        if (
          /^(definition|generator|entry|audio)$/.test(name) &&
          !this.byScopeAndName.has(`${scope} ${group}`)
        )
          this.byScopeAndName.set(`${scope} ${group}`, nsid);
      }
    }
  }

  hasDomainOf(nsid: string): boolean {
    return this.domains.has(getNsidDomain(nsid));
  }

  /**
   * Prefers the last noun of a name, and then the longest match: `parentListItem` is a `listitem`.
   */
  findInName(words: string[], fromNsid: string): string[] {
    for (let end = words.length; end > 0; end--) {
      const found = this.findEndingAt(words, end, fromNsid, 4);
      if (found) return [found];
    }
    return [];
  }

  /** Returns the first record that is mentioned, with any that "or" joins to it. */
  findInProse(text: string, fromNsid: string): string[] {
    if (/\b(any|e\.?g|such as|for example|usually|typically)\b/i.test(text)) return [];
    const words = splitWords(text.replace(/\b(this (\w+)|lists? of|\w+'s)\b/gi, "")).slice(
      0,
      MAX_PROSE_WORDS,
    );
    const found: string[] = [];
    for (let end = 1, last = 0; end <= words.length; end++) {
      const nsid = this.findEndingAt(words, end, fromNsid, 2, true);
      if (!nsid || nsid === fromNsid || /\.(service|record|string|key|status)$/.test(nsid))
        continue;
      // In "list item", the second word wins.
      if (end === last + 1 && found.length > 0 && !words[last - 1]?.endsWith("s")) found.pop();
      else if (found.length > 0 && !words.slice(last, end).includes("or")) break;
      found.push(nsid);
      last = end;
    }
    return [...new Set(found)];
  }

  private findEndingAt(
    words: string[],
    end: number,
    fromNsid: string,
    maxWords: number,
    isProse = false,
  ): string | undefined {
    const brands = words.slice(Math.max(0, end - 3), end - 1);
    for (let start = Math.max(0, end - maxWords); start < end; start++) {
      // In prose, "liked" and "following" are verbs.
      const stems = getStems(words.slice(start, end).join(""));
      for (const stem of isProse ? stems.slice(0, 2) : stems) {
        const scope = [...brands, ...getEnclosingGroups(fromNsid)].find((each) =>
          this.byScopeAndName.has(`${each} ${stem}`),
        );
        if (scope) return this.byScopeAndName.get(`${scope} ${stem}`);
      }
    }
    return undefined;
  }
}
