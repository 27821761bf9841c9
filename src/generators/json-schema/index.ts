import { serialize } from "../../common/json.js";
import { getMethodParts } from "../../data/find-data-schema.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { formatRef } from "../../lexicon/refs.js";
import { isMethod, type LexiconDocument } from "../../lexicon/types.js";
import { getGeneratedMarker, type GeneratedFiles, type GeneratorInput } from "../generator.js";
import { UniqueNamer } from "../identifiers.js";
import { getAnnotations, SchemaConverter, toSchemaKey } from "./converter.js";
import type { JsonSchema } from "./shared-schemas.js";

/**
 * Writes one file per lexicon, all in one folder, so that a `$ref` matches both the path and the
 * `$id` of its file.
 */
export function generateJsonSchema({ index }: GeneratorInput): GeneratedFiles {
  const keys = new Map<string, string>();
  for (const { id: nsid, defs } of index.documents) {
    const namer = new UniqueNamer([], "_");
    for (const name of new Set(["main", ...Object.keys(defs)])) {
      // Keys with a dot are reserved for a method's parts and the shared schemas.
      keys.set(formatRef({ nsid, name }), namer.take(toSchemaKey(name.replaceAll(".", "_"))));
    }
  }
  return new Map(
    index.documents.map((document) => [
      `${document.id}.json`,
      serialize(buildSchemaFile(index, document, keys)),
    ]),
  );
}

function buildSchemaFile(
  index: LexiconIndex,
  document: LexiconDocument,
  keys: Map<string, string>,
): JsonSchema {
  const { id, description, defs } = document;
  const converter = new SchemaConverter(index, {
    getDefUri: ({ nsid, ref }) => `${nsid === id ? "" : `${nsid}.json`}#/$defs/${keys.get(ref)}`,
    getSharedSchemaUri: (name) => `#/$defs/atproto.${name}`,
    allowsExtensions: false,
  });
  const schemas = index.getDefs(document).flatMap((found): [string, JsonSchema][] => {
    if (isMethod(found.def))
      return [...getMethodParts(found.def)].map(([part, schema]) => [
        `main.${part}`,
        converter.convert(schema, id),
      ]);
    const schema = converter.convertDef(found);
    return schema ? [[keys.get(found.ref) ?? "", schema]] : [];
  });
  const rootKey = schemas.find(([key]) => /^main($|\.)/.test(key))?.[0];
  return {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    $id: `${id}.json`,
    $comment: getGeneratedMarker("json-schema", `${id}.json`),
    title: id,
    ...getAnnotations({ description: description ?? defs.main?.description }),
    $ref: rootKey && `#/$defs/${rootKey}`,
    $defs: Object.fromEntries([
      ...schemas,
      ...converter
        .buildUsedSharedSchemas()
        .map(([name, schema]) => [`atproto.${name}`, schema] as const),
    ]),
  };
}
