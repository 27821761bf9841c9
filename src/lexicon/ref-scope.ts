import { findClosestName } from "../common/spelling-suggestions.js";
import { isFutureDef } from "./future-types.js";
import { formatRef, getNsidPrefixes, type DefAddress } from "./refs.js";
import type { DefKind, LexiconDocument } from "./types.js";

/** The names and kinds of a lexicon's defs. A def of unknown kind is only a stub. */
export interface LexiconOutline {
  id: string;
  kinds: Map<string, DefKind | undefined>;
  /** The lexicon may have more defs than these. */
  isPartial?: boolean;
}

export function toOutline({ id, defs }: LexiconDocument): LexiconOutline {
  const kinds = Object.entries(defs).map(
    ([name, def]) => [name, isFutureDef(def) ? undefined : def.type] as const,
  );
  return { id, kinds: new Map(kinds) };
}

/** The lexicons that refs can resolve to while rules check a document. */
export class RefScope {
  private readonly outlines: Map<string, LexiconOutline>;
  /** The first spelling of each NSID and group, keyed by its lower-case form. */
  private readonly spellings = new Map<string, string>();
  private readonly names = new Set<string>();

  /** @param owns Whether an NSID is the user's, and so would be found if it existed. */
  constructor(
    outlines: LexiconOutline[],
    private readonly owns: (nsid: string) => boolean = () => false,
  ) {
    this.outlines = new Map(outlines.map((outline) => [outline.id, outline]));
    for (const name of outlines.flatMap(({ id }) => [...getNsidPrefixes(id), id])) {
      this.names.add(name);
      if (!this.spellings.has(name.toLowerCase())) this.spellings.set(name.toLowerCase(), name);
    }
  }

  static fromDocuments(documents: LexiconDocument[], owns?: (nsid: string) => boolean): RefScope {
    return new RefScope(documents.map(toOutline), owns);
  }

  get ids(): string[] {
    return [...this.outlines.keys()];
  }

  /** The kind of def at an address: `missing` if it surely does not exist, undefined if unknown. */
  getKind({ nsid, name }: DefAddress): DefKind | "missing" | undefined {
    const outline = this.outlines.get(nsid);
    if (outline?.kinds.has(name)) return outline.kinds.get(name);
    return (outline ? !outline.isPartial : this.owns(nsid)) ? "missing" : undefined;
  }

  /** Whether this is a lexicon, or the group of one. */
  hasName(name: string): boolean {
    return this.names.has(name);
  }

  getFirstSpelling(name: string): string {
    return this.spellings.get(name.toLowerCase()) ?? name;
  }

  /** The NSID or token that a string most likely misspells. */
  findClosestRef({ nsid, name }: DefAddress): string | undefined {
    const kinds = this.outlines.get(nsid)?.kinds;
    const closest = kinds
      ? { nsid, name: findClosestName(name, kinds.keys()) }
      : { nsid: findClosestName(nsid, this.ids), name };
    return closest.nsid && closest.name
      ? formatRef({ nsid: closest.nsid, name: closest.name })
      : undefined;
  }
}
