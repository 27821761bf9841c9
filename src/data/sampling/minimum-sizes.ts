import { formatPath, quoteValue, type JsonPath } from "../../common/json.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { getDirectRefs, toCanonicalRef } from "../../lexicon/refs.js";
import { isNullable, isRequired } from "../../lexicon/required-and-nullable.js";
import { getDataSchema, type Field, type ObjectSchema, type Params } from "../../lexicon/types.js";
import type { DataSchema } from "../find-data-schema.js";
import { sampleLeafWithoutHints, type LeafSchema } from "./sample-leaf-values.js";

/** Computes the fewest values that each schema's data can have: Infinity if no data is valid. */
export class MinimumSizes {
  private readonly defSizes = new Map<string, number>();
  private readonly leafSizes = new Map<LeafSchema, number>();

  private static readonly instances = new WeakMap<LexiconIndex, MinimumSizes>();

  private constructor(private readonly index: LexiconIndex) {}

  static for(index: LexiconIndex): MinimumSizes {
    const sizes = MinimumSizes.instances.get(index) ?? new MinimumSizes(index);
    MinimumSizes.instances.set(index, sizes);
    return sizes;
  }

  /**
   * Computes the sizes of the defs that a schema leads to. One that must contain itself stays
   * infinite.
   */
  prepare({ nsid, schema }: DataSchema): void {
    const isNew = (ref: string): boolean => !this.defSizes.has(ref);
    const refs = [
      ...this.index.findReachableRefs(this.index.collectRefs(nsid, schema).filter(isNew)),
    ].filter(isNew);
    const defs = refs.reverse().flatMap((ref) => this.index.resolve(ref) ?? []);
    for (let isSettled = false; !isSettled; ) {
      isSettled = true;
      for (const { ref, nsid: defNsid, def } of defs) {
        const data = getDataSchema(def);
        let size = data ? this.getSize(data, defNsid) : Infinity;
        if (def.type === "token") size = 1;
        if (size < (this.defSizes.get(ref) ?? Infinity)) isSettled = false;
        this.defSizes.set(ref, size);
      }
    }
  }

  getRefSize(ref: string, nsid: string): number {
    return this.defSizes.get(toCanonicalRef(ref, nsid)) ?? Infinity;
  }

  getSize(schema: Field | Params, nsid: string): number {
    switch (schema.type) {
      case "object":
      case "params":
        return getRequiredFields(schema).reduce(
          (sum, [name, field]) => sum + (isNullable(schema, name) ? 1 : this.getSize(field, nsid)),
          1,
        );
      case "array": {
        const { minLength = 0, maxLength = Infinity } = schema;
        return minLength > maxLength
          ? Infinity
          : 1 + (minLength && minLength * this.getSize(schema.items, nsid));
      }
      case "ref":
        return this.getRefSize(schema.ref, nsid);
      case "union": {
        const smallest = Math.min(
          ...this.index.getUnionMembers(schema, nsid).map(({ ref }) => this.getRefSize(ref, nsid)),
        );
        return schema.closed ? smallest : Math.min(smallest, UNLISTED_MEMBER_SIZE);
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

  private getLeafSize(schema: LeafSchema): number {
    const size =
      this.leafSizes.get(schema) ?? (sampleLeafWithoutHints(schema) === undefined ? Infinity : 1);
    this.leafSizes.set(schema, size);
    return size;
  }

  /** Explains why no data fits a schema whose size is infinite. */
  explainUnsatisfiable(
    schema: Field | Params,
    nsid: string,
    path: JsonPath = [],
    visited: string[] = [],
  ): string {
    const place = path.length ? formatPath(path) : "it";
    if (schema.type === "object" || schema.type === "params") {
      const found = getRequiredFields(schema).find(
        ([name, field]) => !isNullable(schema, name) && this.getSize(field, nsid) === Infinity,
      );
      if (found) return this.explainUnsatisfiable(found[1], nsid, [...path, found[0]], visited);
    }
    if (schema.type === "array" && (schema.minLength ?? 0) <= (schema.maxLength ?? Infinity)) {
      return this.explainUnsatisfiable(schema.items, nsid, [...path, 0], visited);
    }
    const [firstRef] = getDirectRefs(schema);
    if (firstRef === undefined)
      return `no ${schema.type} meets the limits of ${place}, ${quoteValue({ ...schema, type: undefined, description: undefined })}`;

    const ref = toCanonicalRef(firstRef, nsid);
    const found = this.index.resolve(ref);
    const data = found && getDataSchema(found.def);
    if (!found)
      return `${place} needs ${ref}, which was not found. Define it if it is yours, or else fetch it with tsp-lexicon pull`;
    if (!data || (schema.type === "union" && data.type !== "object"))
      return `${place} needs ${ref}, which is a ${found.def.type}`;
    if (visited.includes(ref) || visited.length > 100)
      return `${ref} must contain itself without end, at ${place}`;
    return this.explainUnsatisfiable(data, found.nsid, path, [...visited, ref]);
  }
}

/** An open union can always hold an unlisted type. This large size makes that the last resort. */
export const UNLISTED_MEMBER_SIZE = 1000;

function getRequiredFields(schema: ObjectSchema | Params): [string, Field][] {
  return Object.entries(schema.properties).filter(([name]) => isRequired(schema, name));
}
