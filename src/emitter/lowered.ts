import type { Program, Type } from "@typespec/compiler";
import type { Surroundings } from "../lexicon/surroundings.js";
import type { LexiconDocument } from "../lexicon/types.js";
import type { Declaration } from "./context.js";
import type { Origins } from "./findings/origins.js";

export interface Lowered {
  /** By NSID. They are whole only if the program has no error. */
  documents: LexiconDocument[];
  origins: Origins;
  around: Surroundings;
  /** Every def's, the externals among them. */
  declarations: ReadonlyMap<Type, Declaration>;
  /** How many warnings were left out as inherited. */
  inherited: number;
}

// Kept on the program, since the command, the linter and the library may be separate copies.
const RESULT = Symbol.for("typespec-lexicon.lowered");

export function getLowered(program: Program): Lowered | undefined {
  return program.stateMap(RESULT).get(program.getGlobalNamespaceType()) as Lowered | undefined;
}

export function keepLowered(program: Program, lowered: Lowered): void {
  program.stateMap(RESULT).set(program.getGlobalNamespaceType(), lowered);
}
