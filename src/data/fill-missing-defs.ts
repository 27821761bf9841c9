import { getOwn } from "../common/json.js";
import { BUILT_IN_LEXICONS } from "../lexicon/built-in-lexicons.js";
import { LexiconIndex } from "../lexicon/lexicon-index.js";
import { parseRef, type DefAddress } from "../lexicon/refs.js";
import type { LexiconDocument } from "../lexicon/types.js";

/**
 * Adds the built-in defs that the lexicons refer to but do not have.
 * @param except Lexicons that must stay missing.
 * @param requested Refs that the user asked for, even if no lexicon mentions them.
 */
export function withBuiltInDefs(
  index: LexiconIndex,
  except: string[] = [],
  requested: string[] = [],
): LexiconIndex {
  const missing = [...index.findMissingRefs(), ...requested.filter((ref) => !index.resolve(ref))];
  return addMissingDefs(index, missing, ({ nsid, name }) => {
    const defs = BUILT_IN_LEXICONS.get(nsid)?.defs;
    return defs && getOwn(defs, name) && !except.includes(nsid) ? defs : undefined;
  });
}

/** Adds built-in defs, and an empty object for any other missing def, so that sampling can work. */
export function withPlaceholderDefs(index: LexiconIndex): LexiconIndex {
  const known = withBuiltInDefs(index);
  return addMissingDefs(known, known.findMissingRefs(), ({ name }) => ({
    [name]: { type: "object", required: [], properties: {} },
  }));
}

function addMissingDefs(
  index: LexiconIndex,
  missingRefs: string[],
  getDefs: (missing: DefAddress) => LexiconDocument["defs"] | undefined,
): LexiconIndex {
  const changed = new Map<string, LexiconDocument>();
  for (const ref of missingRefs) {
    const missing = parseRef(ref, "");
    const added = getDefs(missing);
    if (!added) continue;
    const { nsid: id } = missing;
    const document = changed.get(id) ?? index.document(id) ?? { lexicon: 1, id, defs: {} };
    changed.set(id, { ...document, defs: { ...added, ...document.defs } });
  }
  if (changed.size === 0) return index;
  const kept = index.documents.filter(({ id }) => !changed.has(id));
  return new LexiconIndex([...kept, ...changed.values()]);
}
