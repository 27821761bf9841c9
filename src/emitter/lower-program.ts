import { getSourceLocation, type Diagnostic, type Program } from "@typespec/compiler";
import type { AcceptedLint } from "../checks/accepted-lint.js";
import { compareIds } from "../lexicon/refs.js";
import { applyLinks } from "./annotations/points-to-decorator.js";
import { buildRefScope } from "./declarations/build-ref-scope.js";
import { collectLexicons } from "./declarations/collect-lexicons.js";
import { lowerDocuments } from "./defs/lower-documents.js";
import { checkDocuments } from "./diagnostics/check-documents.js";
import { reportUnemittedSource } from "./diagnostics/unemitted-source.js";
import { Context } from "./lowering-context.js";
import { setLoweringResult, type LoweringResult } from "./lowering-result.js";

/** Turns a program into documents, reports its diagnostics, and stores the result on the program. */
export function lowerProgram(program: Program, accepted?: AcceptedLint): LoweringResult {
  const context = new Context(program);
  const lowered = lowerAndCheck(context, accepted);
  program.reportDiagnostics(dedupeAndSort(context.diagnostics));
  setLoweringResult(program, lowered);
  return lowered;
}

/** Returns the diagnostics that `lowerProgram` would report, without changing the program. */
export function collectLoweringDiagnostics(program: Program): Diagnostic[] {
  const context = new Context(program);
  lowerAndCheck(context);
  return dedupeAndSort(context.diagnostics);
}

function lowerAndCheck(context: Context, accepted?: AcceptedLint): LoweringResult {
  const drafts = lowerDocuments(context, collectLexicons(context));
  const documents = drafts.map(({ document }) => document).sort(compareIds);
  applyLinks(context, documents);
  const refScope = buildRefScope(context, drafts, accepted?.missingDefs);
  // An inherited finding must stay a warning. It is omitted if the compiler would make it an error.
  const isStrict = context.program.compilerOptions.warningAsError;
  const inheritedCount = checkDocuments(context, drafts, refScope, isStrict ? accepted : undefined);
  reportUnemittedSource(context);
  return {
    documents,
    origins: context.origins,
    around: refScope,
    declarations: context.declarations,
    inherited: inheritedCount,
  };
}

/** A type that is inlined in many places gives the same diagnostic each time. One copy is kept. */
function dedupeAndSort(diagnostics: Diagnostic[]): Diagnostic[] {
  const unique = new Map<string, { diagnostic: Diagnostic; path: string; pos: number }>();
  for (const diagnostic of diagnostics) {
    const location = getSourceLocation(diagnostic.target);
    const path = location?.file.path ?? "";
    const pos = location?.pos ?? 0;
    const key = `${path} ${pos} ${diagnostic.message}`;
    if (!unique.has(key)) unique.set(key, { diagnostic, path, pos });
  }
  return [...unique.values()]
    .sort((a, b) => {
      if (a.path === b.path) return a.pos - b.pos;
      return a.path < b.path ? -1 : 1;
    })
    .map(({ diagnostic }) => diagnostic);
}
