// `lib/main.tsp` imports this. It also runs in editors and browsers, so it must not need a disk.
import type { Program } from "@typespec/compiler";
import { lowerProgram } from "./emitter/lower-program.js";
import { getAcceptedLint, loadAcceptedLint } from "./linter/load-accepted-lint.js";

export { $decorators } from "./emitter/decorators.js";
export { $lib } from "./library/lib.js";

export async function $onValidate(program: Program): Promise<void> {
  await loadAcceptedLint(program);
  lowerProgram(program, getAcceptedLint(program));
}
