import { getOwn } from "../common/json.js";
import type { LexiconOutline } from "../lexicon/ref-scope.js";
import { getNsidPrefixes, isNsid, parseRef, type DefAddress } from "../lexicon/refs.js";
import { isMethodKind, type DefKind, type LexiconDocument } from "../lexicon/types.js";
import { getPlaceRefs, listPlaces } from "../lexicon/walk-document.js";
import { IdentifierTable, type Scope } from "./identifier-table.js";

export interface DefEntry {
  scope: Scope;
  identifier: string;
  kind: DefKind | undefined;
}

export function isWellFormed({ nsid, name }: DefAddress): boolean {
  return isNsid(nsid) && name !== "";
}

/** The defs that the documents refer to and that none of the outlines has, by NSID. */
export function findMissingDefs(
  documents: LexiconDocument[],
  outlines: LexiconOutline[],
): Map<string, string[]> {
  const known = new Map(outlines.map(({ id, kinds }) => [id, kinds]));
  const missing = new Map<string, Set<string>>();
  for (const document of documents) {
    for (const ref of listPlaces(document).flatMap(getPlaceRefs)) {
      const address = parseRef(ref, document.id);
      if (!isWellFormed(address) || known.get(address.nsid)?.has(address.name)) continue;
      missing.set(address.nsid, (missing.get(address.nsid) ?? new Set<string>()).add(address.name));
    }
  }
  const sorted = [...missing].sort(([a], [b]) => (a < b ? -1 : 1));
  return new Map(sorted.map(([nsid, names]) => [nsid, [...names].sort()]));
}

/** Maps each def to the TypeSpec declaration that represents it. */
export class DefTable {
  readonly names: IdentifierTable;
  /** `@pointsTo` is allowed on a ref to one of these defs. */
  linkDefs = new Set<string>();
  private readonly entries = new Map<string, Record<string, DefEntry>>();
  private readonly emittedPrefixes = new Set<string>();

  /**
   * @param emitted The NSIDs that are not external. They may include some with no outline.
   * @param stubs Defs to declare beyond those of the outlines.
   */
  constructor(outlines: LexiconOutline[], emitted: string[], stubs = new Map<string, string[]>()) {
    const kindsById = new Map(outlines.map(({ id, kinds }) => [id, new Map(kinds)]));
    for (const [id, names] of stubs) {
      const kinds = kindsById.get(id) ?? new Map<string, DefKind | undefined>();
      for (const name of names) kinds.set(name, undefined);
      kindsById.set(id, kinds);
    }
    this.names = new IdentifierTable([...kindsById.keys(), ...emitted]);
    for (const group of emitted.flatMap(getNsidPrefixes)) this.emittedPrefixes.add(group);

    for (const [id, kinds] of kindsById) {
      const scope = this.names.getScope(id);
      const declared = this.names.declareDefs(
        scope,
        [...kinds.keys()],
        isMethodKind(kinds.get("main")),
      );
      const entries = [...declared].map(([name, identifier]) => {
        return [name, { scope, identifier, kind: kinds.get(name) }] as const;
      });
      this.entries.set(id, Object.fromEntries(entries));
    }
  }

  /** Registers a def that the source already declares, under the name that its author chose. */
  set({ nsid, name }: DefAddress, entry: DefEntry): void {
    this.entries.set(nsid, { ...this.entries.get(nsid), [name]: entry });
  }

  get({ nsid, name }: DefAddress): DefEntry | undefined {
    return getOwn(this.entries.get(nsid) ?? {}, name);
  }

  /** Whether a namespace contains emitted lexicons, which `@external` on it would also cover. */
  enclosesEmitted(nsid: string): boolean {
    return this.emittedPrefixes.has(nsid);
  }
}
