import type { DecoratorContext, DecoratorImplementations } from "@typespec/compiler";
import { explainHiddenNames } from "./hidden-names.js";
import { DECORATOR_NAMES } from "./names.js";

// The decorators store nothing. Lowering reads their applications off the types, which gives it
// each one's place in the source, and shows it those that it never used.
const marker = (): void => {};

export const $decorators: DecoratorImplementations = {
  "": Object.fromEntries(DECORATOR_NAMES.map((name) => [name, marker])),
  TypeSpecLexicon: {
    explainHiddenNames: ({ program }: DecoratorContext) => ({
      onGraphFinish: () => explainHiddenNames(program),
    }),
  },
};
