import { isDeprecated } from "../../lexicon/deprecation.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import type { SchemaPath } from "../schema-path.js";
import { parseExamples, type DescriptionExamples } from "./description-examples.js";
import { findTextGenerator, type TextGenerator } from "./plausible-text.js";

/** What makes a sample value plausible, beyond being valid. */
export interface SampleHints {
  name: string;
  /** The collection to use in an NSID or AT-URI. */
  collection: string;
  phrase: TextGenerator;
  hasForm(): boolean;
  examples?: DescriptionExamples;
  /** False for a token that is deprecated. */
  isCurrent(value: string): boolean;
}

export const NO_HINTS: SampleHints = {
  name: "",
  collection: "com.example.post",
  phrase: () => "text",
  hasForm: () => false,
  isCurrent: () => true,
};

export function createHints(
  index: LexiconIndex,
  path: SchemaPath,
  collection: string,
): SampleHints {
  // The phrase is looked up lazily, since that is slow and only free text needs it.
  let cached: ReturnType<typeof findTextGenerator> | undefined;
  const lookUp = (): ReturnType<typeof findTextGenerator> => (cached ??= findTextGenerator(path));
  return {
    name: path.name,
    collection,
    phrase: (context) => lookUp().generate(context),
    hasForm: () => lookUp().hasForm,
    examples: parseExamples(path.descriptions),
    isCurrent: (value) => !isDeprecated(index.resolve(value)?.def ?? {}),
  };
}
