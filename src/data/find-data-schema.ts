import { UsageError } from "../common/errors.js";
import { quoteValue } from "../common/json.js";
import { findClosestName } from "../common/spelling-suggestions.js";
import { formatTruncatedList } from "../common/text.js";
import { isFutureDef } from "../lexicon/future-types.js";
import type { IndexedDef, LexiconIndex } from "../lexicon/lexicon-index.js";
import { isNsid, parseRef } from "../lexicon/refs.js";
import {
  getDataSchema,
  isMethod,
  type Field,
  type MethodDef,
  type Params,
} from "../lexicon/types.js";

export const METHOD_PARTS = ["params", "input", "output", "message"] as const;
export type MethodPart = (typeof METHOD_PARTS)[number];

/** A schema to validate or sample data against. */
export interface DataSchema {
  /** The name to show in messages. */
  label: string;
  /** The lexicon that its refs are relative to. */
  nsid: string;
  schema: Field | Params;
}

/** Returns the parts of a method that hold JSON, the most important first. */
export function getMethodParts(method: MethodDef): Map<MethodPart, Field | Params> {
  const parts: [MethodPart, Field | Params | undefined][] =
    method.type === "subscription"
      ? [["message", method.message.schema]]
      : [
          ["input", method.type === "procedure" ? method.input?.schema : undefined],
          ["output", method.output?.schema],
        ];
  parts.push(["params", method.parameters ?? { type: "params", properties: {} }]);
  return new Map(parts.flatMap(([part, schema]) => (schema ? [[part, schema]] : [])));
}

/**
 * Returns the schema of a def, or of a method's part. The default is its input, or else its output.
 */
export function resolveDataSchema(index: LexiconIndex, ref: string, part?: MethodPart): DataSchema {
  const found = index.resolve(ref);
  if (!found) throw new UsageError(describeMissingRef(index, ref));
  const { def, nsid } = found;
  if (isMethod(def)) {
    const parts = getMethodParts(def);
    const [partName, schema] = [...parts].find(([each]) => each === (part ?? each)) ?? [];
    if (schema) return { label: `${nsid} ${partName}`, nsid, schema };
    throw new UsageError(
      `${nsid} has no ${part} in JSON. Its parts are: ${[...parts.keys()].join(", ")}.`,
    );
  }
  if (part)
    throw new UsageError(`${found.ref} is no method, so it has no ${part}. Leave out --part.`);
  if (def.type === "permission-set" || isFutureDef(def)) {
    throw new UsageError(
      `${found.ref} is a ${def.type}, which describes no data. Name a record, a method or another def.`,
    );
  }
  return { label: found.ref, nsid, schema: { type: "ref", ref: found.ref } };
}

function describeMissingRef(index: LexiconIndex, ref: string): string {
  const address = parseRef(ref, "");
  if (!isNsid(address.nsid))
    return `${quoteValue(ref)} is not an NSID. Write one such as com.example.post, or com.example.defs#view.`;
  const defs = index.document(address.nsid)?.defs;
  if (defs)
    return `${address.nsid} has no def ${quoteValue(address.name)}. Add one of: ${formatTruncatedList(
      Object.keys(defs).map((name) => `#${name}`),
      12,
    )}.`;
  const closest = findClosestName(
    address.nsid,
    index.documents.map(({ id }) => id),
  );
  return `The lexicon ${address.nsid} was not found. ${closest ? `Did you mean ${closest}?` : `If it is someone else's, fetch it with: tsp-lexicon pull ${address.nsid}`}`;
}

/** A def, or a part of a method, that describes data. */
export interface DataSubject {
  ref: string;
  part?: MethodPart;
}

export function listDataSubjects({ ref, def }: IndexedDef): DataSubject[] {
  if (isMethod(def)) return [...getMethodParts(def).keys()].map((part) => ({ ref, part }));
  return getDataSchema(def) ? [{ ref }] : [];
}
