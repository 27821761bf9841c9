import type { Program, Type } from "@typespec/compiler";
import type { RefScope } from "../lexicon/ref-scope.js";
import type { LexiconDocument } from "../lexicon/types.js";
import type { SourceOrigins } from "./diagnostics/source-origins.js";
import type { Declaration } from "./lowering-context.js";

export interface LoweringResult {
  /** Sorted by NSID. They are complete only if the program has no error. */
  documents: LexiconDocument[];
  origins: SourceOrigins;
  around: RefScope;
  /** The declaration of every def, including external ones. */
  declarations: ReadonlyMap<Type, Declaration>;
  /** How many warnings were left out as inherited. */
  inherited: number;
}

// The result is stored on the program, since the command, linter and library may be separate copies.
// They may even be different versions, so do not rename its keys.
const STATE_KEY = Symbol.for("typespec-lexicon.lowered");

export function getLoweringResult(program: Program): LoweringResult | undefined {
  return program.stateMap(STATE_KEY).get(program.getGlobalNamespaceType()) as
    | LoweringResult
    | undefined;
}

export function setLoweringResult(program: Program, lowered: LoweringResult): void {
  program.stateMap(STATE_KEY).set(program.getGlobalNamespaceType(), lowered);
}
