import type { IndexedDef } from "../lexicon/lexicon-index.js";
import { getLastSegment } from "../lexicon/refs.js";
import type { Field, Params } from "../lexicon/types.js";

/** `hiveBookURIs` gives hive, book and uris. */
export function splitWords(text: string): string[] {
  return (text.match(/[A-Z]{2,}s?(?![a-z])|[A-Z]?[a-z]+\d*|[A-Z]|\d+/g) ?? []).map((word) =>
    word.toLowerCase(),
  );
}

/**
 * A schema and the fields and refs that led to it, which hint at what its values are for. The same
 * steps always return the same object, so a path can be a cache key.
 */
export class SchemaPath {
  private readonly children = new Map<string, SchemaPath>();

  private constructor(
    readonly schema: Field | Params,
    /** The lexicon that the schema's refs are relative to. */
    readonly nsid: string,
    readonly parent?: SchemaPath,
    private readonly field?: string,
    readonly def?: IndexedDef,
  ) {}

  static start(schema: Field | Params, nsid: string, def?: IndexedDef): SchemaPath {
    return new SchemaPath(schema, nsid, undefined, undefined, def);
  }

  toField(name: string, schema: Field): SchemaPath {
    return this.getChild(name, () => new SchemaPath(schema, this.nsid, this, name));
  }

  toItems(schema: Field): SchemaPath {
    return this.getChild("", () => new SchemaPath(schema, this.nsid, this));
  }

  toDef(def: IndexedDef, schema: Field): SchemaPath {
    return this.getChild(def.ref, () => new SchemaPath(schema, def.nsid, this, undefined, def));
  }

  private getChild(key: string, create: () => SchemaPath): SchemaPath {
    const child = this.children.get(key) ?? create();
    this.children.set(key, child);
    return child;
  }

  /** The name of the nearest field, or else of the def. */
  get name(): string {
    return this.field ?? (this.parent?.name || this.defName);
  }

  /** A `main` def takes its lexicon's name. */
  get defName(): string {
    return this.def?.name === "main" ? getLastSegment(this.nsid) : (this.def?.name ?? "");
  }

  /** The descriptions from the nearest field down to this schema. */
  get descriptions(): string[] {
    const outerDescriptions = this.field === undefined ? (this.parent?.descriptions ?? []) : [];
    return this.schema.description
      ? [...outerDescriptions, this.schema.description]
      : outerDescriptions;
  }

  /** The object that has the nearest field. */
  get parentObject(): SchemaPath | undefined {
    return this.field === undefined ? this.parent?.parentObject : this.parent;
  }

  /** The NSID of the nearest enclosing record, or else of the lexicon where the path starts. */
  get ownerNsid(): string {
    return this.def?.def.type === "record" ? this.nsid : (this.parent?.ownerNsid ?? this.nsid);
  }

  get fields(): string[] {
    return [...(this.parent?.fields ?? []), ...(this.field === undefined ? [] : [this.field])];
  }

  /** The refs of the enclosing defs. */
  get enclosingRefs(): string[] {
    return [...(this.parent?.enclosingRefs ?? []), ...(this.def ? [this.def.ref] : [])];
  }
}
