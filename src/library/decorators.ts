import type { DecoratorContext, DecoratorImplementations } from "@typespec/compiler";
import { explainHiddenNames } from "./hints/hidden-names.js";
import { addHints } from "./hints/index.js";
import { DECORATOR_NAMES } from "./names.js";

// The decorators store nothing. Lowering reads their applications off the types, which gives it
// each one's place in the source, and shows it those that it never used.
const marker = (): void => {};

export const $decorators: DecoratorImplementations = {
  "": Object.fromEntries(DECORATOR_NAMES.map((name) => [name, marker])),
  TypeSpecLexicon: {
    explainHiddenNames: ({ program }: DecoratorContext) => ({
      onGraphFinish() {
        if (program.hasError()) addHints(program);
        return explainHiddenNames(program);
      },
    }),
  },
};
