import { NodeHost, type EmitContext } from "@typespec/compiler";
import { lowerProgram } from "./emitter/lower-program.js";
import { getLoweringResult } from "./emitter/lowering-result.js";
import { resolveOutputSettings } from "./emitter/output/output-settings.js";
import { planHostWrites, writeThroughHost } from "./emitter/output/write-through-compiler-host.js";
import type { EmitterOptions } from "./library/emitter-options.js";

export { $lib } from "./library/lib.js";
export { $linter } from "./linter/index.js";

export async function $onEmit(context: EmitContext<EmitterOptions>): Promise<void> {
  const { program } = context;
  // Sources that never import the library have not been lowered yet.
  const { documents } = getLoweringResult(program) ?? lowerProgram(program);
  const { folder, options } = resolveOutputSettings(context);
  if (program.hasError() || program.compilerOptions.dryRun) return;

  // A browser has no disk, and bundling for one replaces this module with an empty one.
  const emitToDisk = NodeHost && (await import("./workflows/compile/emit-to-disk.js")).emitToDisk;
  if (emitToDisk) {
    await emitToDisk(program, documents, folder, options);
  } else {
    await writeThroughHost(program, await planHostWrites(program, documents, folder));
  }
}
