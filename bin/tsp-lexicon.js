#!/usr/bin/env node
import module from "node:module";

// Node 24 grows its young heap to 128 MB during a large build, which costs time as well as memory.
// On other versions, holding it back is slower.
if (process.versions.node.startsWith("24.")) {
  process.getBuiltinModule("node:v8").setFlagsFromString("--semi-space-growth-factor=1");
}
// From Node 22 on, this saves compiling the TypeSpec compiler's own code on every run.
module.enableCompileCache?.();

const { main } = await import("../dist/cli.js");
process.exitCode = await main(process.argv.slice(2));
