import { getOwn } from "../common/json.js";
import { formatRef, parseRef, toCanonicalRef, type DefAddress } from "./refs.js";
import { isRequired } from "./required-and-nullable.js";
import {
  getDataSchema,
  isValueSchema,
  type Def,
  type Field,
  type LexiconDocument,
  type ObjectSchema,
  type Params,
  type UnionSchema,
} from "./types.js";
import { getPlaceRefs, listPlaces } from "./walk-document.js";

export interface IndexedDef extends DefAddress {
  /** The canonical ref, as data spells it in `$type`. */
  ref: string;
  def: Def;
}

/** A set of lexicons indexed by ref. Validation, sampling and the generators all work from it. */
export class LexiconIndex {
  private readonly byId: Map<string, LexiconDocument>;
  private readonly byRef = new Map<string, IndexedDef>();
  private readonly refsByNode = new WeakMap<object, string[]>();

  constructor(readonly documents: LexiconDocument[]) {
    this.byId = new Map(documents.map((document) => [document.id, document]));
    for (const { id: nsid, defs } of this.byId.values()) {
      for (const [name, def] of Object.entries(defs)) {
        const ref = formatRef({ nsid, name });
        this.byRef.set(ref, { nsid, name, ref, def });
      }
    }
  }

  document(nsid: string): LexiconDocument | undefined {
    return this.byId.get(nsid);
  }

  get defs(): IndexedDef[] {
    return [...this.byRef.values()];
  }

  /** Returns a document's defs, with `main` first. */
  getDefs({ id, defs }: LexiconDocument): IndexedDef[] {
    return [...new Set(["main", ...Object.keys(defs)])].flatMap(
      (name) => this.byRef.get(formatRef({ nsid: id, name })) ?? [],
    );
  }

  /** Returns undefined if the def is not in the index. */
  resolve(ref: string, from = ""): IndexedDef | undefined {
    return this.byRef.get(toCanonicalRef(ref, from));
  }

  /** Returns the union's members that are in the index and describe objects. */
  getUnionMembers({ refs }: UnionSchema, nsid: string): IndexedDef[] {
    const found = new Set(refs.flatMap((ref) => this.resolve(ref, nsid) ?? []));
    return [...found].filter(({ def }) => getDataSchema(def)?.type === "object");
  }

  /** Whether data must have a field. As in `@atproto/lex`, one with a default may be absent. */
  mustBePresent(schema: ObjectSchema | Params, name: string, nsid: string): boolean {
    const field = getOwn(schema.properties, name);
    const target = field?.type === "ref" ? this.resolve(field.ref, nsid)?.def : field;
    const hasDefault =
      target !== undefined && isValueSchema(target) && target.default !== undefined;
    return isRequired(schema, name) && !hasDefault;
  }

  /** Returns the canonical refs in a def, or in any part of one. */
  collectRefs(nsid: string, node: Def | Field | Params): string[] {
    const document: LexiconDocument = { lexicon: 1, id: nsid, defs: { main: node as Def } };
    const refs =
      this.refsByNode.get(node) ??
      listPlaces(document)
        .flatMap(getPlaceRefs)
        .map((ref) => toCanonicalRef(ref, nsid));
    this.refsByNode.set(node, refs);
    return refs;
  }

  findMissingRefs(): string[] {
    const refs = new Set(this.defs.flatMap(({ nsid, def }) => this.collectRefs(nsid, def)));
    return [...refs].filter((ref) => !this.resolve(ref)).sort();
  }

  /**
   * Returns the lexicons that a ref needs, directly or indirectly, and that are not in the index.
   */
  findMissingLexicons(ref: string): Set<string> {
    const nsids = [...this.findReachableRefs([ref])].map((each) => parseRef(each, "").nsid);
    return new Set(nsids.filter((nsid) => !this.byId.has(nsid)));
  }

  /** Returns these refs and all that they lead to, nearest first. Some may not resolve. */
  findReachableRefs(refs: Iterable<string>): Set<string> {
    const reached = new Set(refs);
    for (const ref of reached) {
      const found = this.resolve(ref);
      for (const next of found ? this.collectRefs(found.nsid, found.def) : []) reached.add(next);
    }
    return reached;
  }
}
