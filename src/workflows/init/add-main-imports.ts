import { parse, SyntaxKind } from "@typespec/compiler/ast";
import { printImports } from "../../importer/convert-to-typespec.js";

/** Adds the imports that main.tsp lacks. Imports must precede other statements, so they go after the last import. */
export function addMainImports(main: string, paths: string[]): string {
  const imports = parse(main).statements.filter((each) => each.kind === SyntaxKind.ImportStatement);
  const missing = paths.filter((path) => !imports.some((each) => each.path.value === `./${path}`));
  if (missing.length === 0) return main;
  const newline = main.includes("\r\n") ? "\r\n" : "\n";
  const lines = printImports(undefined, missing).trimEnd().replaceAll("\n", newline);
  const end = imports.at(-1)?.end;
  return end === undefined
    ? lines + newline + main
    : main.slice(0, end) + newline + lines + main.slice(end);
}
