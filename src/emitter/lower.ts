import { getSourceLocation, type Diagnostic, type Program } from "@typespec/compiler";
import type { AcceptedLint } from "../checks/accepted-lint.js";
import { compareIds } from "../lexicon/refs.js";
import { applyLinks } from "./annotations/links.js";
import { LoweringContext } from "./context.js";
import { collectLexicons } from "./declarations/catalog.js";
import { buildRefScope } from "./declarations/surroundings.js";
import { lowerDocuments } from "./defs/documents.js";
import { checkDocuments } from "./findings/check-drafts.js";
import { reportUnemittedSource } from "./findings/leftovers.js";
import { setLoweringResult, type LoweringResult } from "./lowered.js";

/** Turns a program into documents, reports their problems, and keeps the result. */
export function lowerProgram(program: Program, accepted?: AcceptedLint): LoweringResult {
  const context = new LoweringContext(program);
  const lowered = lowerAndCheck(context, accepted);
  program.reportDiagnostics(dedupeAndSort(context.diagnostics));
  setLoweringResult(program, lowered);
  return lowered;
}

/** What `lower` would report. It keeps nothing. */
export function collectLoweringDiagnostics(program: Program): Diagnostic[] {
  const context = new LoweringContext(program);
  lowerAndCheck(context);
  return dedupeAndSort(context.diagnostics);
}

function lowerAndCheck(context: LoweringContext, accepted?: AcceptedLint): LoweringResult {
  const drafts = lowerDocuments(context, collectLexicons(context));
  const documents = drafts.map(({ document }) => document).sort(compareIds);
  applyLinks(context, documents);
  const around = buildRefScope(context, drafts, accepted?.missingDefs);
  // An inherited fault stays a warning. The compiler would make it an error, so then it is left out.
  const isStrict = context.program.compilerOptions.warningAsError;
  const inherited = checkDocuments(context, drafts, around, isStrict ? accepted : undefined);
  reportUnemittedSource(context);
  return {
    documents,
    origins: context.origins,
    around,
    declarations: context.declarations,
    inherited,
  };
}

/** A type that is written out in many places has its problems reported once. */
function dedupeAndSort(diagnostics: Diagnostic[]): Diagnostic[] {
  const unique = new Map<string, { diagnostic: Diagnostic; path: string; pos: number }>();
  for (const diagnostic of diagnostics) {
    const location = getSourceLocation(diagnostic.target);
    const [path, pos] = [location?.file.path ?? "", location?.pos ?? 0];
    const key = `${path} ${pos} ${diagnostic.message}`;
    if (!unique.has(key)) unique.set(key, { diagnostic, path, pos });
  }
  return [...unique.values()]
    .sort((a, b) => (a.path === b.path ? a.pos - b.pos : a.path < b.path ? -1 : 1))
    .map(({ diagnostic }) => diagnostic);
}
