import { LexiconIndex } from "../lexicon/lexicon-index.js";
import { parseRef } from "../lexicon/refs.js";
import type { LexiconDocument } from "../lexicon/types.js";

/** The lexicons, with an empty object for each def that was not found, so that a sample can be made. */
export function withStandIns(index: LexiconIndex): LexiconIndex {
  const documents = new Map<string, LexiconDocument>(
    index.documents.map((document) => [document.id, document]),
  );
  for (const ref of index.missingRefs()) {
    const { nsid, name } = parseRef(ref, "");
    const defs = documents.get(nsid)?.defs;
    documents.set(nsid, {
      lexicon: 1,
      id: nsid,
      defs: { ...defs, [name]: { type: "object", properties: {} } },
    });
  }
  return new LexiconIndex([...documents.values()]);
}
