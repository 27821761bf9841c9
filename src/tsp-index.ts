// What `lib/main.tsp` imports. It runs in editors and browsers too, so it stays clear of the disk.
import type { Program } from "@typespec/compiler";
import { lowerProgram } from "./emitter/lower.js";
import { getAcceptedLint, loadAcceptedLint } from "./linter/accepted-lint.js";

export { $decorators } from "./emitter/decorators.js";
export { $lib } from "./library/lib.js";

export async function $onValidate(program: Program): Promise<void> {
  await loadAcceptedLint(program);
  lowerProgram(program, getAcceptedLint(program));
}
