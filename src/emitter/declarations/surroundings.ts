import { Patterns } from "../../lexicon/patterns.js";
import { fullRef } from "../../lexicon/refs.js";
import { Surroundings, type Outline } from "../../lexicon/surroundings.js";
import { getNamespacesOption } from "../../library/options.js";
import type { Context } from "../context.js";
import type { DraftDocument } from "../defs/documents.js";
import { getDefKind } from "./kinds.js";

/**
 * Collects a program's lexicons, emitted and external, for the rules to resolve refs against.
 * @param missing Defs that are known not to exist. The importer's stub for such a def must not make
 * a new ref to it look valid.
 */
export function buildRefScope(
  context: Context,
  drafts: DraftDocument[],
  missing?: Set<string>,
): Surroundings {
  const outlines = new Map<string, Outline>(
    drafts.map(({ document: { id } }) => [id, { id, kinds: new Map() }]),
  );
  const emitted = new Set(outlines.keys());
  for (const declaration of context.declarations.values()) {
    const { nsid: id, name, exactRef } = declaration;
    // An external inside an emitted lexicon marks a def that the lexicon does not have.
    if (declaration.isErrorOnly || (declaration.isExternal && emitted.has(id))) continue;
    const kind = getDefKind(context, declaration.type);
    if (declaration.isExternal && kind === undefined && missing?.has(fullRef(declaration)))
      continue;
    const outline: Outline = outlines.get(id) ?? { id, kinds: new Map(), isPartial: true };
    outlines.set(id, outline);
    if (exactRef === undefined || !outline.kinds.has(name)) outline.kinds.set(name, kind);
  }
  const patterns = new Patterns(getNamespacesOption(context.program));
  return new Surroundings([...outlines.values()], (nsid) => patterns.owns(nsid));
}
