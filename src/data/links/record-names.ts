import { domainOf, lastSegmentOf, prefixesOf } from "../../lexicon/refs.js";
import type { Def } from "../../lexicon/types.js";
import { wordsOf } from "../trail.js";

const MAX_PROSE_WORDS = 30;

/** A lexicon's own name and groups, nearest first, down to its domain. */
export const placesAround = (nsid: string): string[] => [
  nsid,
  ...prefixesOf(nsid).slice(1).reverse(),
];

/** A record with a `gallery` has its link to one, so its `item` is something else. */
export const hasFieldFor = (def: Def | undefined, nsid: string): boolean =>
  def?.type === "record" && Object.hasOwn(def.record.properties, lastSegmentOf(nsid));

/** `stories`, `following` and `liked` may each be a record's name. */
const stemsOf = (word: string): string[] => [
  word,
  word.replace(/ies$/, "y").replace(/s$/, "").replace("repository", "repo"),
  word.replace(/(es|ing|ed)$/, ""),
  word.replace(/(ing|ed)$/, "e"),
];

/** Finds the records that words name: the nearest of the same domain, or of one that is named too. */
export class RecordNames {
  private readonly byPlace = new Map<string, string>();
  private readonly domains: Set<string>;

  constructor(records: string[]) {
    this.domains = new Set(records.map(domainOf));
    for (const nsid of records.toSorted((a, b) => b.length - a.length || (a < b ? 1 : -1))) {
      const brand = nsid.split(".")[1] ?? "";
      const places = [...placesAround(nsid).slice(1), brand, brand.replace("bsky", "bluesky")];
      const [group = "", name = ""] = nsid.toLowerCase().split(".").slice(-2);
      for (const place of places) {
        this.byPlace.set(`${place} ${name}`, nsid);
        // A `poll.definition` is called a poll.
        if (
          /^(definition|generator|entry|audio)$/.test(name) &&
          !this.byPlace.has(`${place} ${group}`)
        )
          this.byPlace.set(`${place} ${group}`, nsid);
      }
    }
  }

  hasDomainOf(nsid: string): boolean {
    return this.domains.has(domainOf(nsid));
  }

  /** The last noun of a name counts most, and then the longest: `parentListItem` is a `listitem`. */
  inName(words: string[], home: string): string[] {
    for (let end = words.length; end > 0; end--) {
      const found = this.endingAt(words, end, home, 4);
      if (found) return [found];
    }
    return [];
  }

  /** The first that is mentioned, with any that "or" joins to it. */
  inProse(text: string, home: string): string[] {
    if (/\b(any|e\.?g|such as|for example|usually|typically)\b/i.test(text)) return [];
    const words = wordsOf(text.replace(/\b(this (\w+)|lists? of|\w+'s)\b/gi, "")).slice(
      0,
      MAX_PROSE_WORDS,
    );
    const found: string[] = [];
    for (let end = 1, last = 0; end <= words.length; end++) {
      const nsid = this.endingAt(words, end, home, 2, true);
      if (!nsid || nsid === home || /\.(service|record|string|key|status)$/.test(nsid)) continue;
      // In "list item", the second word has the last say.
      if (end === last + 1 && found.length > 0 && !words[last - 1]?.endsWith("s")) found.pop();
      else if (found.length > 0 && !words.slice(last, end).includes("or")) break;
      found.push(nsid);
      last = end;
    }
    return [...new Set(found)];
  }

  private endingAt(
    words: string[],
    end: number,
    home: string,
    most: number,
    isProse = false,
  ): string | undefined {
    const brands = words.slice(Math.max(0, end - 3), end - 1);
    for (let start = Math.max(0, end - most); start < end; start++) {
      // In prose, "liked" and "following" are verbs.
      for (const stem of stemsOf(words.slice(start, end).join("")).slice(
        0,
        isProse ? 2 : undefined,
      )) {
        const place = [...brands, ...placesAround(home)].find((each) =>
          this.byPlace.has(`${each} ${stem}`),
        );
        if (place) return this.byPlace.get(`${place} ${stem}`);
      }
    }
    return undefined;
  }
}
