import { jsonToLex } from "@atproto/lex";
import { LexiconIterableIndexer, LexiconSchemaBuilder } from "@atproto/lex-document";
import { listDataSubjects } from "../../src/data/find-data-schema.js";
import { parseRef } from "../../src/lexicon/refs.js";
import { isPrimaryKind } from "../../src/lexicon/types.js";
import { findConstraintError } from "../../src/lexicon/value-constraints.js";
import { getPlaceRefs, listPlaces } from "../../src/lexicon/walk-document.js";

/** Every def with data, and every part of a method, as `{ ref, part }`. */
export function subjectsOf(index, { withDefs = false } = {}) {
  return index.defs
    .filter(({ def }) => withDefs || isPrimaryKind(def.type))
    .flatMap(listDataSubjects);
}

/** Picks the schema for a method part from the object that `@atproto/lex` built for the def. */
export const schemaWithin = (built, part) =>
  ({
    params: built.parameters,
    input: built.input?.schema,
    output: built.output?.schema,
    message: built.message,
  })[part] ?? (part ? undefined : built);

/** Why a schema of `@atproto/lex` rejects some JSON. Undefined if it accepts it. */
export function rejectionBy(schema, json, strict = true) {
  try {
    return schema?.safeParse(jsonToLex(json, { strict }), { strict }).reason?.message;
  } catch (error) {
    return error.message;
  }
}

/** Moves inline objects into defs, because the SDK accepts an object only as a def or a body. */
function nameInlineObjects(document) {
  for (const [number, { kind, slot, node }] of listPlaces(document).entries()) {
    if (kind !== "object" || (slot !== "properties" && slot !== "items")) continue;
    document.defs[`inline${number}`] = { ...node };
    for (const key of Object.keys(node)) delete node[key];
    Object.assign(node, { type: "ref", ref: `#inline${number}` });
  }
}

/**
 * Builds the official SDK's validators for some documents. The SDK needs every ref to be absolute and
 * to resolve, so missing defs become empty objects, and union members that are not objects are dropped.
 */
export function officialSdk(originals) {
  const documents = new Map(structuredClone(originals).map((document) => [document.id, document]));
  for (const document of documents.values()) nameInlineObjects(document);
  for (const place of [...documents.values()].flatMap(listPlaces)) {
    const refs = getPlaceRefs(place).map((ref) => {
      const { nsid, name } = parseRef(ref, place.document.id);
      if (!documents.has(nsid)) documents.set(nsid, { lexicon: 1, id: nsid, defs: {} });
      const { defs } = documents.get(nsid);
      if (!Object.hasOwn(defs, name)) defs[name] = { type: "object", properties: {} };
      return place.kind === "ref" || /object|record/.test(defs[name].type) ? `${nsid}#${name}` : [];
    });
    // The SDK cannot load a default that violates its field's limits, and some published lexicons have one.
    if ("default" in place.node && findConstraintError(place.node, place.node.default))
      delete place.node.default;
    if (place.kind === "ref") place.node.ref = refs[0];
    if (place.kind === "union") place.node.refs = refs.flat();
  }
  const builder = new LexiconSchemaBuilder(new LexiconIterableIndexer([...documents.values()]));
  return async ({ ref, part }) => {
    const built = await builder.buildFullRef(ref.includes("#") ? ref : `${ref}#main`);
    await builder.done();
    return (json, strict) => rejectionBy(schemaWithin(built, part), json, strict);
  };
}
