import { LexiconIndex } from "../lexicon/lexicon-index.js";
import { STRONG_REF } from "../lexicon/links.js";
import { parseRef } from "../lexicon/refs.js";
import type { Field, LexiconDocument, ObjectSchema } from "../lexicon/types.js";

const objectOf = (properties: Record<string, Field>): ObjectSchema => ({
  type: "object",
  required: Object.keys(properties),
  properties,
});

/** The protocol's own defs that most apps refer to. */
const WELL_KNOWN = new Map([
  [
    STRONG_REF,
    objectOf({ uri: { type: "string", format: "at-uri" }, cid: { type: "string", format: "cid" } }),
  ],
  [
    "com.atproto.label.defs#selfLabels",
    objectOf({
      values: {
        type: "array",
        maxLength: 10,
        items: objectOf({ val: { type: "string", maxLength: 128 } }),
      },
    }),
  ],
]);

/** The lexicons, with a strong ref and self-labels where they were not found. */
export function withWellKnown(index: LexiconIndex): LexiconIndex {
  return completed(index, (ref) => WELL_KNOWN.get(ref));
}

/** The same, and an empty object for any other def that was not found, so that a sample can be made. */
export function withStandIns(index: LexiconIndex): LexiconIndex {
  return completed(index, (ref) => WELL_KNOWN.get(ref) ?? objectOf({}));
}

function completed(
  index: LexiconIndex,
  standIn: (ref: string) => ObjectSchema | undefined,
): LexiconIndex {
  const documents = new Map<string, LexiconDocument>(
    index.documents.map((document) => [document.id, document]),
  );
  for (const ref of index.missingRefs()) {
    const { nsid, name } = parseRef(ref, "");
    const def = standIn(ref);
    if (def)
      documents.set(nsid, {
        lexicon: 1,
        id: nsid,
        defs: { ...documents.get(nsid)?.defs, [name]: def },
      });
  }
  return new LexiconIndex([...documents.values()]);
}
