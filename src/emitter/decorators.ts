import type {
  DecoratorContext,
  DecoratorImplementations,
  Diagnostic,
  Program,
} from "@typespec/compiler";
import { addHints } from "../library/error-hints/add-hints.js";
import { findShadowedNames } from "../library/error-hints/shadowed-names.js";
import { DECORATOR_NAMES } from "../library/library-names.js";
import { findIndependentDiagnostics } from "./diagnostics/after-compiler-errors.js";

// The decorators store nothing. Lowering reads their applications from the types, so it knows where
// each one is in the source, and which ones it never used.
const noop = (): void => {};

export const $decorators: DecoratorImplementations = {
  "": Object.fromEntries(DECORATOR_NAMES.map((name) => [name, noop])),
  TypeSpecLexicon: {
    explainErrors: ({ program }: DecoratorContext) => ({
      onGraphFinish: () => (program.hasError() ? explainErrors(program) : []),
    }),
  },
};

function explainErrors(program: Program): Diagnostic[] {
  // This must run first: it recognizes syntax errors by identity, and `addHints` replaces them.
  const others = findIndependentDiagnostics(program).filter(
    ({ code }) => !code.endsWith("/hidden-name"),
  );
  addHints(program);
  return [...findShadowedNames(program), ...others];
}
