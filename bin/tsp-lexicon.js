#!/usr/bin/env node
import module from "node:module";

// From Node 22 on, this saves compiling the TypeSpec compiler's own code on every run.
module.enableCompileCache?.();

const { main } = await import("../dist/cli.js");
process.exitCode = await main(process.argv.slice(2));
