import { NodeHost, type EmitContext } from "@typespec/compiler";
import { lower } from "./emitter/lower.js";
import { getLowered } from "./emitter/lowered.js";
import { outputSettingsOf } from "./emitter/output/output-dir.js";
import { writeThroughHost } from "./emitter/output/write.js";
import type { EmitterOptions } from "./library/options.js";

export { $lib } from "./library/lib.js";
export { $linter } from "./linter/index.js";

export async function $onEmit(context: EmitContext<EmitterOptions>): Promise<void> {
  const { program } = context;
  // Sources that never import the library have not been lowered yet.
  const { documents } = getLowered(program) ?? lower(program);
  const { folder, options } = outputSettingsOf(context);
  if (program.hasError() || program.compilerOptions.dryRun) return;

  // The compiler's own host can lose a file. Any other, such as a test's, is kept.
  if (program.host.writeFile === NodeHost?.writeFile) {
    await (
      await import("./project/emit-to-disk.js")
    ).emitToDisk(program, documents, folder, options);
  } else {
    await writeThroughHost(program, documents, folder);
  }
}
