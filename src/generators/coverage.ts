import { LexiconIndex } from "../lexicon/lexicon-index.js";
import { dependenciesOf } from "../lexicon/mentions.js";
import { compareIds, prefixesOf } from "../lexicon/refs.js";
import type { LexiconDocument } from "../lexicon/types.js";
import type { GeneratorInput } from "./generator.js";

/** The chosen lexicons and all that they lead to, in order. */
export function coverageOf(all: LexiconIndex, chosen: LexiconDocument[]): LexiconIndex {
  const covered = new Set(chosen.map((document) => all.document(document.id) ?? document));
  for (const document of covered) {
    for (const found of dependenciesOf(document).flatMap((id) => all.document(id) ?? []))
      covered.add(found);
  }
  return new LexiconIndex([...covered].sort(compareIds));
}

/** What was asked for, or else what all the chosen lexicons start with. */
export function titleOf({ title, chosen }: GeneratorInput): string {
  const [first] = chosen;
  const shared = prefixesOf(first?.id ?? "").findLast(
    (prefix) => prefix.includes(".") && chosen.every(({ id }) => id.startsWith(`${prefix}.`)),
  );
  return title ?? shared ?? "Lexicons";
}
