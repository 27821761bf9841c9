import { UserError } from "../common/errors.js";
import type { Json } from "../common/json.js";
import { Sampler } from "../data/sampling/sampler.js";
import { withStandIns } from "../data/stand-ins.js";
import { dataSchemaOf, type DataSubject } from "../data/subject.js";
import type { LexiconIndex } from "../lexicon/lexicon-index.js";

/** Gives a sample for readers, or nothing where no value fits or the smallest is too large to read. */
export function createExampleGetter(
  index: LexiconIndex,
): (subject: DataSubject, isMinimal?: boolean) => Json | undefined {
  const completed = withStandIns(index);
  return ({ ref, part }, isMinimal) => {
    try {
      const schema = dataSchemaOf(completed, ref, part);
      const value = new Sampler(completed, schema, { isMinimal }).next();
      return JSON.stringify(value).length > 50_000 ? undefined : value;
    } catch (error) {
      if (error instanceof UserError) return undefined;
      throw error;
    }
  };
}
