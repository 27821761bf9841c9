import { formatPath, show, type JsonPath } from "../../common/json.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { isNullable, isRequired } from "../../lexicon/presence.js";
import { canonicalRef } from "../../lexicon/refs.js";
import { dataOf, type Field, type ObjectSchema, type Params } from "../../lexicon/types.js";
import type { DataSchema } from "../subject.js";
import { anyLeaf, type Leaf } from "./leaves.js";

/** The fewest values that data of each schema can have. It is infinite where no data fits. */
export class Sizes {
  private readonly ofDefs = new Map<string, number>();
  private readonly ofLeaves = new Map<Leaf, number>();

  private static readonly known = new WeakMap<LexiconIndex, Sizes>();

  private constructor(private readonly index: LexiconIndex) {}

  static for(index: LexiconIndex): Sizes {
    const sizes = Sizes.known.get(index) ?? new Sizes(index);
    Sizes.known.set(index, sizes);
    return sizes;
  }

  /** Works out the defs that a schema leads to. One that must contain itself never gets a size. */
  prepare({ nsid, schema }: DataSchema): void {
    const isNew = (ref: string): boolean => !this.ofDefs.has(ref);
    const refs = [...this.index.reachedFrom(this.index.refsIn(nsid, schema).filter(isNew))].filter(
      isNew,
    );
    const defs = refs.reverse().flatMap((ref) => this.index.resolve(ref) ?? []);
    for (let isSettled = false; !isSettled; ) {
      isSettled = true;
      for (const { ref, nsid: home, def } of defs) {
        const data = dataOf(def);
        const size = def.type === "token" ? 1 : data ? this.of(data, home) : Infinity;
        if (size < (this.ofDefs.get(ref) ?? Infinity)) isSettled = false;
        this.ofDefs.set(ref, size);
      }
    }
  }

  ofRef(ref: string, nsid: string): number {
    return this.ofDefs.get(canonicalRef(ref, nsid)) ?? Infinity;
  }

  of(schema: Field | Params, nsid: string): number {
    switch (schema.type) {
      case "object":
      case "params":
        return requiredFields(schema).reduce(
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
        const least = Math.min(
          ...this.index.membersOf(schema, nsid).map(({ ref }) => this.ofRef(ref, nsid)),
        );
        return schema.closed ? least : Math.min(least, OUTSIDER_SIZE);
      }
      default:
        if (!this.ofLeaves.has(schema))
          this.ofLeaves.set(schema, anyLeaf(schema) === undefined ? Infinity : 1);
        return this.ofLeaves.get(schema) ?? Infinity;
    }
  }

  /** Why nothing fits a schema whose size is infinite. */
  explain(
    schema: Field | Params,
    nsid: string,
    path: JsonPath = [],
    passed: string[] = [],
  ): string {
    const place = path.length ? formatPath(path) : "it";
    if (schema.type === "object" || schema.type === "params") {
      const found = requiredFields(schema).find(
        ([name, field]) => !isNullable(schema, name) && this.of(field, nsid) === Infinity,
      );
      if (found) return this.explain(found[1], nsid, [...path, found[0]], passed);
    }
    if (schema.type === "array" && (schema.minLength ?? 0) <= (schema.maxLength ?? Infinity)) {
      return this.explain(schema.items, nsid, [...path, 0], passed);
    }
    const [written] =
      schema.type === "ref" ? [schema.ref] : schema.type === "union" ? schema.refs : [];
    if (written === undefined)
      return `no ${schema.type} meets the limits of ${place}, ${show({ ...schema, type: undefined, description: undefined })}`;

    const ref = canonicalRef(written, nsid);
    const found = this.index.resolve(ref);
    const data = found && dataOf(found.def);
    if (!found)
      return `${place} needs ${ref}, which was not found. Define it if it is yours, or else fetch it with tsp-lexicon pull`;
    if (!data || (schema.type === "union" && data.type !== "object"))
      return `${place} needs ${ref}, which is a ${found.def.type}`;
    if (passed.includes(ref) || passed.length > 100)
      return `${ref} must contain itself without end, at ${place}`;
    return this.explain(data, found.nsid, path, [...passed, ref]);
  }
}

/** An open union can always hold a type that it does not list, but that is the last resort. */
export const OUTSIDER_SIZE = 1000;

function requiredFields(schema: ObjectSchema | Params): [string, Field][] {
  return Object.entries(schema.properties).filter(([name]) => isRequired(schema, name));
}
