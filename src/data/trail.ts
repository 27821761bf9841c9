import type { IndexedDef } from "../lexicon/lexicon-index.js";
import { lastSegmentOf } from "../lexicon/refs.js";
import type { Field, Params } from "../lexicon/types.js";

/** `hiveBookURIs` gives hive, book and uris. */
export function wordsOf(text: string): string[] {
  return (text.match(/[A-Z]{2,}s?(?![a-z])|[A-Z]?[a-z]+\d*|[A-Z]|\d+/g) ?? []).map((word) =>
    word.toLowerCase(),
  );
}

/**
 * A schema, with the way that led to it, which says what its values are for. The same way gives the
 * same object, so that what is worked out from one can be kept.
 */
export class Trail {
  private readonly inner = new Map<string, Trail>();

  private constructor(
    readonly schema: Field | Params,
    /** The lexicon that the schema's refs are relative to. */
    readonly nsid: string,
    readonly outer?: Trail,
    private readonly field?: string,
    readonly def?: IndexedDef,
  ) {}

  static start(schema: Field | Params, nsid: string, def?: IndexedDef): Trail {
    return new Trail(schema, nsid, undefined, undefined, def);
  }

  toField(name: string, schema: Field): Trail {
    return this.to(name, () => new Trail(schema, this.nsid, this, name));
  }

  toItems(schema: Field): Trail {
    return this.to("", () => new Trail(schema, this.nsid, this));
  }

  toDef(def: IndexedDef, schema: Field): Trail {
    return this.to(def.ref, () => new Trail(schema, def.nsid, this, undefined, def));
  }

  private to(key: string, make: () => Trail): Trail {
    const trail = this.inner.get(key) ?? make();
    this.inner.set(key, trail);
    return trail;
  }

  /** Of the nearest field, or else of the def. */
  get name(): string {
    return this.field ?? (this.outer?.name || this.defName);
  }

  /** A `main` goes by its lexicon's name. */
  get defName(): string {
    return this.def?.name === "main" ? lastSegmentOf(this.nsid) : (this.def?.name ?? "");
  }

  /** Those on the way from the nearest field to the schema. */
  get descriptions(): string[] {
    const further = this.field === undefined ? (this.outer?.descriptions ?? []) : [];
    return this.schema.description ? [...further, this.schema.description] : further;
  }

  /** The object that has the nearest field. */
  get holder(): Trail | undefined {
    return this.field === undefined ? this.outer?.holder : this.outer;
  }

  /** The nearest record around it, or else the lexicon where the way began. */
  get subject(): string {
    return this.def?.def.type === "record" ? this.nsid : (this.outer?.subject ?? this.nsid);
  }

  get fields(): string[] {
    return [...(this.outer?.fields ?? []), ...(this.field === undefined ? [] : [this.field])];
  }

  /** The defs that it is inside. */
  get within(): string[] {
    return [...(this.outer?.within ?? []), ...(this.def ? [this.def.ref] : [])];
  }
}
