import { NsidPatterns } from "../../lexicon/nsid-patterns.js";
import { RefScope, type LexiconOutline } from "../../lexicon/ref-scope.js";
import { formatRef } from "../../lexicon/refs.js";
import { getNamespacesOption } from "../../library/emitter-options.js";
import type { DraftDocument } from "../defs/lower-documents.js";
import type { Context } from "../lowering-context.js";
import { getDefKind } from "./classify-types.js";

/**
 * Collects a program's lexicons, emitted and external, for the rules to resolve refs against.
 * @param missing Defs that are known not to exist. The importer's stub for such a def must not make
 * a new ref to it look valid.
 */
export function buildRefScope(
  context: Context,
  drafts: DraftDocument[],
  missing?: Set<string>,
): RefScope {
  const outlines = new Map<string, LexiconOutline>(
    drafts.map(({ document: { id } }) => [id, { id, kinds: new Map() }]),
  );
  const emitted = new Set(outlines.keys());
  for (const declaration of context.declarations.values()) {
    const { nsid: id, name, exactRef } = declaration;
    // An external inside an emitted lexicon marks a def that the lexicon does not have.
    if (declaration.isErrorOnly || (declaration.isExternal && emitted.has(id))) continue;
    const kind = getDefKind(context, declaration.type);
    if (declaration.isExternal && kind === undefined && missing?.has(formatRef(declaration)))
      continue;
    const outline: LexiconOutline = outlines.get(id) ?? { id, kinds: new Map(), isPartial: true };
    outlines.set(id, outline);
    if (exactRef === undefined || !outline.kinds.has(name)) outline.kinds.set(name, kind);
  }
  const patterns = new NsidPatterns(getNamespacesOption(context.program));
  return new RefScope([...outlines.values()], (nsid) => patterns.matches(nsid));
}
