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
 * A schema and the fields and refs that led to it, which hint at what its values are for. The same
 * steps always return the same object, so a path can be a cache key.
 */
export class Trail {
  private readonly children = new Map<string, Trail>();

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
    return this.getChild(name, () => new Trail(schema, this.nsid, this, name));
  }

  toItems(schema: Field): Trail {
    return this.getChild("", () => new Trail(schema, this.nsid, this));
  }

  toDef(def: IndexedDef, schema: Field): Trail {
    return this.getChild(def.ref, () => new Trail(schema, def.nsid, this, undefined, def));
  }

  private getChild(key: string, create: () => Trail): Trail {
    const child = this.children.get(key) ?? create();
    this.children.set(key, child);
    return child;
  }

  /** The name of the nearest field, or else of the def. */
  get name(): string {
    return this.field ?? (this.outer?.name || this.defName);
  }

  /** A `main` def takes its lexicon's name. */
  get defName(): string {
    return this.def?.name === "main" ? lastSegmentOf(this.nsid) : (this.def?.name ?? "");
  }

  /** The descriptions from the nearest field down to this schema. */
  get descriptions(): string[] {
    const outerDescriptions = this.field === undefined ? (this.outer?.descriptions ?? []) : [];
    return this.schema.description
      ? [...outerDescriptions, this.schema.description]
      : outerDescriptions;
  }

  /** The object that has the nearest field. */
  get holder(): Trail | undefined {
    return this.field === undefined ? this.outer?.holder : this.outer;
  }

  /** The NSID of the nearest enclosing record, or else of the lexicon where the path starts. */
  get subject(): string {
    return this.def?.def.type === "record" ? this.nsid : (this.outer?.subject ?? this.nsid);
  }

  get fields(): string[] {
    return [...(this.outer?.fields ?? []), ...(this.field === undefined ? [] : [this.field])];
  }

  /** The refs of the enclosing defs. */
  get within(): string[] {
    return [...(this.outer?.within ?? []), ...(this.def ? [this.def.ref] : [])];
  }
}
