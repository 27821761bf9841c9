import { isDeprecated } from "../../lexicon/deprecation.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import type { Trail } from "../trail.js";
import { phraseFor, type Phrase } from "./vocabulary.js";
import { examplesIn, type WrittenExamples } from "./written-examples.js";

/** What makes a sample value plausible, beyond being valid. */
export interface Hints {
  name: string;
  /** The collection to use in an NSID or AT-URI. */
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

export function hintsFor(index: LexiconIndex, path: Trail, collection: string): Hints {
  // The phrase is looked up lazily, since that is slow and only free text needs it.
  let cached: ReturnType<typeof phraseFor> | undefined;
  const lookUp = (): ReturnType<typeof phraseFor> => (cached ??= phraseFor(path));
  return {
    name: path.name,
    collection,
    phrase: (context) => lookUp().phrase(context),
    hasForm: () => lookUp().hasForm,
    examples: examplesIn(path.descriptions),
    isCurrent: (value) => !isDeprecated(index.resolve(value)?.def ?? {}),
  };
}
