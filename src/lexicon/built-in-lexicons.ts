import { STRONG_REF } from "./link-descriptions.js";
import type { Field, LexiconDocument, ObjectSchema } from "./types.js";

const createObjectSchema = (properties: Record<string, Field>): ObjectSchema => ({
  type: "object",
  required: Object.keys(properties),
  properties,
});

const DOCUMENTS: LexiconDocument[] = [
  {
    lexicon: 1,
    id: STRONG_REF,
    defs: {
      main: createObjectSchema({
        uri: { type: "string", format: "at-uri" },
        cid: { type: "string", format: "cid" },
      }),
    },
  },
  {
    lexicon: 1,
    id: "com.atproto.label.defs",
    defs: {
      selfLabels: createObjectSchema({
        values: { type: "array", maxLength: 10, items: { type: "ref", ref: "#selfLabel" } },
      }),
      selfLabel: createObjectSchema({ val: { type: "string", maxLength: 128 } }),
    },
  },
];

/**
 * The protocol's own defs that most apps refer to, for projects that have not vendored them. They have the
 * published names and shapes, so generated code keeps its types after a `pull`.
 */
export const BUILT_IN_LEXICONS: ReadonlyMap<string, LexiconDocument> = new Map(
  DOCUMENTS.map((document) => [document.id, document]),
);
