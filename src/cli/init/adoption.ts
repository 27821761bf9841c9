import { parse, SyntaxKind } from "@typespec/compiler/ast";
import { join } from "node:path";
import { shownPath, statOf } from "../../disk/read.js";
import { Failure } from "../../failure.js";
import { convert, printImports } from "../../importer/convert.js";
import { printExternals, type External } from "../../importer/externals.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import type { Layout } from "../../project/layout.js";
import { proveAndReport, showConversionProgress } from "../terminal/conversion-report.js";

/**
 * TypeSpec for the user's own JSON, by path from the sources' folder.
 * @param others The vendored lexicons, and those that the sources define already.
 */
export async function adopt(
  layout: Layout,
  documents: LexiconDocument[],
  others: External[],
): Promise<Map<string, string>> {
  const options = { declaredElsewhere: others, onProgress: showConversionProgress };
  const sources = await convert(documents, options);
  const taken = [...sources.keys()].map((path) => join(layout.sources, path)).find(statOf);
  if (taken) {
    throw new Failure(
      `Nothing was written, because ${shownPath(taken)} is in the way. Rename it, or import it from main.tsp.`,
    );
  }
  const externals = printExternals(
    others,
    documents.map(({ id }) => id),
    () => false,
  ).join("\n");
  const whole = new Map([...sources, ["externals.tsp", externals]]);
  if (await proveAndReport(whole, documents, layout.sources)) return sources;
  throw new Failure("Nothing was written. Run init without --import to leave the JSON as it is.");
}

/** Imports must come before all else, so new ones go after the last. */
export function withImports(main: string, paths: string[]): string {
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
