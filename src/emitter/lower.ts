import { getSourceLocation, type Diagnostic, type Program } from "@typespec/compiler";
import type { AcceptedLint } from "../checks/accepted-lint.js";
import { compareIds } from "../lexicon/refs.js";
import { applyLinks } from "./annotations/links.js";
import { Context } from "./context.js";
import { buildCatalog } from "./declarations/catalog.js";
import { surroundingsOf } from "./declarations/surroundings.js";
import { lowerDocuments } from "./defs/documents.js";
import { checkDrafts } from "./findings/check-drafts.js";
import { reportLeftovers } from "./findings/leftovers.js";
import { keepLowered, type Lowered } from "./lowered.js";

/** Turns a program into documents, reports their problems, and keeps the result. */
export function lower(program: Program, accepted?: AcceptedLint): Lowered {
  const context = new Context(program);
  const lowered = lowerAndCheck(context, accepted);
  program.reportDiagnostics(inSourceOrder(context.diagnostics));
  keepLowered(program, lowered);
  return lowered;
}

/** What `lower` would report. It keeps nothing. */
export function findProblems(program: Program): Diagnostic[] {
  const context = new Context(program);
  lowerAndCheck(context);
  return inSourceOrder(context.diagnostics);
}

function lowerAndCheck(context: Context, accepted?: AcceptedLint): Lowered {
  const drafts = lowerDocuments(context, buildCatalog(context));
  const documents = drafts.map(({ document }) => document).sort(compareIds);
  applyLinks(context, documents);
  const around = surroundingsOf(context, drafts, accepted?.missingDefs);
  // An inherited fault stays a warning. The compiler would make it an error, so then it is left out.
  const isStrict = context.program.compilerOptions.warningAsError;
  const inherited = checkDrafts(context, drafts, around, isStrict ? accepted : undefined);
  reportLeftovers(context);
  return {
    documents,
    origins: context.origins,
    around,
    declarations: context.declarations,
    inherited,
  };
}

/** A type that is written out in many places has its problems reported once. */
function inSourceOrder(diagnostics: Diagnostic[]): Diagnostic[] {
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
