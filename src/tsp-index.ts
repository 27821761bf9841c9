// What `lib/main.tsp` imports. It runs in editors and browsers too, so it stays clear of the disk.
import type { Program } from "@typespec/compiler";
import { lower } from "./emitter/lower.js";

export { $decorators } from "./library/decorators.js";
export { $lib } from "./library/lib.js";

export function $onValidate(program: Program): void {
  lower(program);
}
