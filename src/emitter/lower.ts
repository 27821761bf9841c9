import { getSourceLocation, type Diagnostic, type Program, type Type } from "@typespec/compiler";
import type { AcceptedLint } from "../checks/accepted.js";
import { compareIds } from "../lexicon/refs.js";
import type { Surroundings } from "../lexicon/surroundings.js";
import type { LexiconDocument } from "../lexicon/types.js";
import { applyLinks } from "./annotations/links.js";
import { Context, type Declaration } from "./context.js";
import { buildCatalog } from "./declarations/catalog.js";
import { surroundingsOf } from "./declarations/surroundings.js";
import { lowerDocuments } from "./defs/documents.js";
import { checkDrafts } from "./findings/check-drafts.js";
import { reportLeftovers } from "./findings/leftovers.js";
import type { Origins } from "./findings/origins.js";

export interface Lowered {
  /** By NSID. They are whole only if the program has no error. */
  documents: LexiconDocument[];
  origins: Origins;
  around: Surroundings;
  /** Every def's, the externals among them. */
  declarations: ReadonlyMap<Type, Declaration>;
  /** How many warnings were left out as inherited. */
  inherited: number;
}

// Kept on the program, since the command, the linter and the library may be separate copies.
const RESULT = Symbol.for("typespec-lexicon.lowered");

export function getLowered(program: Program): Lowered | undefined {
  return program.stateMap(RESULT).get(program.getGlobalNamespaceType()) as Lowered | undefined;
}

/**
 * Turns a program into documents, reports their problems, and keeps the result.
 * @param accepted Its inherited faults are not reported.
 */
export function lower(program: Program, accepted?: AcceptedLint): Lowered {
  const context = new Context(program);
  const lowered = lowerAndCheck(context, accepted);
  program.reportDiagnostics(inSourceOrder(context.diagnostics));
  program.stateMap(RESULT).set(program.getGlobalNamespaceType(), lowered);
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
  const around = surroundingsOf(context, drafts);
  const inherited = checkDrafts(context, drafts, around, accepted);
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
