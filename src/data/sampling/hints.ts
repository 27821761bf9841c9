import { isDeprecated } from "../../lexicon/deprecation.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import type { Trail } from "../trail.js";
import { phraseFor, type Phrase } from "./vocabulary.js";
import { examplesIn, type WrittenExamples } from "./written-examples.js";

/** What a value should be like, beyond being valid. */
export interface Hints {
  name: string;
  /** For an NSID. */
  collection: string;
  phrase: Phrase;
  hasForm(): boolean;
  examples?: WrittenExamples;
  /** False for a token that is deprecated. */
  isCurrent(value: string): boolean;
}

export const NO_HINTS: Hints = {
  name: "",
  collection: "com.example.post",
  phrase: () => "text",
  hasForm: () => false,
  isCurrent: () => true,
};

export function hintsFor(index: LexiconIndex, trail: Trail, collection: string): Hints {
  // Only free text needs it, and it is slow to find.
  let found: ReturnType<typeof phraseFor> | undefined;
  const wording = (): ReturnType<typeof phraseFor> => (found ??= phraseFor(trail));
  return {
    name: trail.name,
    collection,
    phrase: (moment) => wording().phrase(moment),
    hasForm: () => wording().hasForm,
    examples: examplesIn(trail.descriptions),
    isCurrent: (value) => !isDeprecated(index.resolve(value)?.def ?? {}),
  };
}
