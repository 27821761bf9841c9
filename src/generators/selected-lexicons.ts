import { getLexiconDependencies } from "../lexicon/dependencies.js";
import { LexiconIndex } from "../lexicon/lexicon-index.js";
import { compareIds, getNsidPrefixes } from "../lexicon/refs.js";
import type { LexiconDocument } from "../lexicon/types.js";
import type { GeneratorInput } from "./generator.js";

/** Indexes the chosen lexicons and everything they depend on, sorted by NSID. */
export function indexWithDependencies(all: LexiconIndex, chosen: LexiconDocument[]): LexiconIndex {
  const included = new Set(chosen.map((document) => all.document(document.id) ?? document));
  for (const document of included) {
    for (const dependency of getLexiconDependencies(document).flatMap(
      (id) => all.document(id) ?? [],
    ))
      included.add(dependency);
  }
  return new LexiconIndex([...included].sort(compareIds));
}

/** The title option, or else the NSID prefix that all the chosen lexicons share. */
export function getOutputTitle({ title, chosen }: GeneratorInput): string {
  const [first] = chosen;
  const commonPrefix = getNsidPrefixes(first?.id ?? "").findLast(
    (prefix) => prefix.includes(".") && chosen.every(({ id }) => id.startsWith(`${prefix}.`)),
  );
  return title ?? commonPrefix ?? "Lexicons";
}
