import { formatPath, show, type JsonPath } from "../../common/json.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { isNullable, isRequired } from "../../lexicon/presence.js";
import { canonicalRef, getDirectRefs } from "../../lexicon/refs.js";
import { dataOf, type Field, type ObjectSchema, type Params } from "../../lexicon/types.js";
import type { DataSchema } from "../subject.js";
import { anyLeaf, type Leaf } from "./leaves.js";

/** Computes the fewest values that each schema's data can have: Infinity if no data is valid. */
export class Sizes {
  private readonly defSizes = new Map<string, number>();
  private readonly leafSizes = new Map<Leaf, number>();

  private static readonly instances = new WeakMap<LexiconIndex, Sizes>();

  private constructor(private readonly index: LexiconIndex) {}

  static for(index: LexiconIndex): Sizes {
    const sizes = Sizes.instances.get(index) ?? new Sizes(index);
    Sizes.instances.set(index, sizes);
    return sizes;
  }

  /**
   * Computes the sizes of the defs that a schema leads to. One that must contain itself stays
   * infinite.
   */
  prepare({ nsid, schema }: DataSchema): void {
    const isNew = (ref: string): boolean => !this.defSizes.has(ref);
    const refs = [...this.index.reachedFrom(this.index.refsIn(nsid, schema).filter(isNew))].filter(
      isNew,
    );
    const defs = refs.reverse().flatMap((ref) => this.index.resolve(ref) ?? []);
    for (let isSettled = false; !isSettled; ) {
      isSettled = true;
      for (const { ref, nsid: defNsid, def } of defs) {
        const data = dataOf(def);
        let size = data ? this.of(data, defNsid) : Infinity;
        if (def.type === "token") size = 1;
        if (size < (this.defSizes.get(ref) ?? Infinity)) isSettled = false;
        this.defSizes.set(ref, size);
      }
    }
  }

  ofRef(ref: string, nsid: string): number {
    return this.defSizes.get(canonicalRef(ref, nsid)) ?? Infinity;
  }

  of(schema: Field | Params, nsid: string): number {
    switch (schema.type) {
      case "object":
      case "params":
        return getRequiredFields(schema).reduce(
          (sum, [name, field]) => sum + (isNullable(schema, name) ? 1 : this.of(field, nsid)),
          1,
        );
      case "array": {
        const { minLength = 0, maxLength = Infinity } = schema;
        return minLength > maxLength
          ? Infinity
          : 1 + (minLength && minLength * this.of(schema.items, nsid));
      }
      case "ref":
        return this.ofRef(schema.ref, nsid);
      case "union": {
        const smallest = Math.min(
          ...this.index.membersOf(schema, nsid).map(({ ref }) => this.ofRef(ref, nsid)),
        );
        return schema.closed ? smallest : Math.min(smallest, OUTSIDER_SIZE);
      }
      case "boolean":
      case "integer":
      case "string":
      case "bytes":
      case "cid-link":
      case "blob":
      case "unknown":
        return this.getLeafSize(schema);
      default:
        schema satisfies never;
        return this.getLeafSize(schema);
    }
  }

  private getLeafSize(schema: Leaf): number {
    const size = this.leafSizes.get(schema) ?? (anyLeaf(schema) === undefined ? Infinity : 1);
    this.leafSizes.set(schema, size);
    return size;
  }

  /** Explains why no data fits a schema whose size is infinite. */
  explain(
    schema: Field | Params,
    nsid: string,
    path: JsonPath = [],
    visited: string[] = [],
  ): string {
    const place = path.length ? formatPath(path) : "it";
    if (schema.type === "object" || schema.type === "params") {
      const found = getRequiredFields(schema).find(
        ([name, field]) => !isNullable(schema, name) && this.of(field, nsid) === Infinity,
      );
      if (found) return this.explain(found[1], nsid, [...path, found[0]], visited);
    }
    if (schema.type === "array" && (schema.minLength ?? 0) <= (schema.maxLength ?? Infinity)) {
      return this.explain(schema.items, nsid, [...path, 0], visited);
    }
    const [firstRef] = getDirectRefs(schema);
    if (firstRef === undefined)
      return `no ${schema.type} meets the limits of ${place}, ${show({ ...schema, type: undefined, description: undefined })}`;

    const ref = canonicalRef(firstRef, nsid);
    const found = this.index.resolve(ref);
    const data = found && dataOf(found.def);
    if (!found)
      return `${place} needs ${ref}, which was not found. Define it if it is yours, or else fetch it with tsp-lexicon pull`;
    if (!data || (schema.type === "union" && data.type !== "object"))
      return `${place} needs ${ref}, which is a ${found.def.type}`;
    if (visited.includes(ref) || visited.length > 100)
      return `${ref} must contain itself without end, at ${place}`;
    return this.explain(data, found.nsid, path, [...visited, ref]);
  }
}

/** An open union can always hold an unlisted type. This large size makes that the last resort. */
export const OUTSIDER_SIZE = 1000;

function getRequiredFields(schema: ObjectSchema | Params): [string, Field][] {
  return Object.entries(schema.properties).filter(([name]) => isRequired(schema, name));
}
