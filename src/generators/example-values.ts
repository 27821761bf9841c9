import { UserError } from "../common/errors.js";
import type { Json } from "../common/json.js";
import { withPlaceholderDefs } from "../data/fill-missing-defs.js";
import { resolveDataSchema, type DataSubject } from "../data/find-data-schema.js";
import { Sampler } from "../data/sampling/sampler.js";
import type { LexiconIndex } from "../lexicon/lexicon-index.js";

const MAX_EXAMPLE_LENGTH = 50_000;

/** Returns undefined if no value fits the schema, or the sample is too large to read. */
export type ExampleGetter = (subject: DataSubject, isMinimal?: boolean) => Json | undefined;

export function createExampleGetter(index: LexiconIndex): ExampleGetter {
  const completeIndex = withPlaceholderDefs(index);
  return ({ ref, part }, isMinimal) => {
    try {
      const schema = resolveDataSchema(completeIndex, ref, part);
      const value = new Sampler(completeIndex, schema, { isMinimal }).next();
      return JSON.stringify(value).length > MAX_EXAMPLE_LENGTH ? undefined : value;
    } catch (error) {
      if (error instanceof UserError) return undefined;
      throw error;
    }
  };
}
