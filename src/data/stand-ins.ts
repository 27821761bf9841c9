import { own } from "../common/json.js";
import { BUILT_IN_LEXICONS } from "../lexicon/built-in.js";
import { LexiconIndex } from "../lexicon/lexicon-index.js";
import { parseRef, type DefAddress } from "../lexicon/refs.js";
import type { LexiconDocument } from "../lexicon/types.js";

/**
 * The lexicons, with the built-in defs that they refer to and lack.
 * @param except Lexicons that must stay missing.
 * @param named Refs that the user asked for, which no lexicon need mention.
 */
export function withWellKnown(
  index: LexiconIndex,
  except: string[] = [],
  named: string[] = [],
): LexiconIndex {
  const missing = [...index.missingRefs(), ...named.filter((ref) => !index.resolve(ref))];
  return completed(index, missing, ({ nsid, name }) => {
    const defs = BUILT_IN_LEXICONS.get(nsid)?.defs;
    return defs && own(defs, name) && !except.includes(nsid) ? defs : undefined;
  });
}

/** The same, and an empty object for any other def that was not found, so that a sample can be made. */
export function withStandIns(index: LexiconIndex): LexiconIndex {
  const known = withWellKnown(index);
  return completed(known, known.missingRefs(), ({ name }) => ({
    [name]: { type: "object", required: [], properties: {} },
  }));
}

function completed(
  index: LexiconIndex,
  missingRefs: string[],
  defsFor: (missing: DefAddress) => LexiconDocument["defs"] | undefined,
): LexiconIndex {
  const changed = new Map<string, LexiconDocument>();
  for (const ref of missingRefs) {
    const missing = parseRef(ref, "");
    const added = defsFor(missing);
    if (!added) continue;
    const { nsid: id } = missing;
    const document = changed.get(id) ?? index.document(id) ?? { lexicon: 1, id, defs: {} };
    changed.set(id, { ...document, defs: { ...added, ...document.defs } });
  }
  if (changed.size === 0) return index;
  const kept = index.documents.filter(({ id }) => !changed.has(id));
  return new LexiconIndex([...kept, ...changed.values()]);
}
