import type { Program, Type } from "@typespec/compiler";
import type { Surroundings } from "../lexicon/surroundings.js";
import type { LexiconDocument } from "../lexicon/types.js";
import type { Declaration } from "./context.js";
import type { SourceOrigins } from "./findings/origins.js";

export interface LoweringResult {
  /** Sorted by NSID. They are complete only if the program has no error. */
  documents: LexiconDocument[];
  origins: SourceOrigins;
  around: Surroundings;
  /** The declaration of every def, including external ones. */
  declarations: ReadonlyMap<Type, Declaration>;
  /** How many warnings were left out as inherited. */
  inherited: number;
}

// The result is stored on the program, since the command, linter and library may be separate copies.
const STATE_KEY = Symbol.for("typespec-lexicon.lowered");

export function getLowered(program: Program): LoweringResult | undefined {
  return program.stateMap(STATE_KEY).get(program.getGlobalNamespaceType()) as
    | LoweringResult
    | undefined;
}

export function setLoweringResult(program: Program, lowered: LoweringResult): void {
  program.stateMap(STATE_KEY).set(program.getGlobalNamespaceType(), lowered);
}
