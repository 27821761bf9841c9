import {
  getSourceLocation,
  isTemplateDeclaration,
  type Diagnostic,
  type Program,
} from "@typespec/compiler";
import { getNodeAtPosition } from "@typespec/compiler/ast";
import { compareIds } from "../lexicon/refs.js";
import type { LexiconDocument } from "../lexicon/types.js";
import { namespaceAround, textOf } from "../library/syntax.js";
import { buildCatalog, declaredIn } from "./declarations/catalog.js";
import { checkDrafts } from "./findings/check-drafts.js";
import { Context } from "./context.js";
import { peek } from "./annotations/ledger.js";
import { lowerDocuments } from "./defs/documents.js";
import type { Origins } from "./findings/origins.js";

export interface Lowered {
  /** By NSID. They are whole only if the program has no error. */
  documents: LexiconDocument[];
  origins: Origins;
}

// Kept on the program, since the command, the linter and the library may be separate copies.
const RESULT = Symbol.for("typespec-lexicon.lowered");

export function getLowered(program: Program): Lowered | undefined {
  return program.stateMap(RESULT).get(program.getGlobalNamespaceType()) as Lowered | undefined;
}

/** Turns a program into documents, reports all their problems, and keeps the result. */
export function lower(program: Program): Lowered {
  const context = new Context(program);
  const drafts = lowerDocuments(context, buildCatalog(context));
  checkDrafts(context, drafts);
  reportGarbledText(context);
  reportHomeless(context);
  reportUnusedDecorators(context);
  program.reportDiagnostics(inSourceOrder(context.diagnostics));

  const documents = drafts.map(({ document }) => document).sort(compareIds);
  const lowered = { documents, origins: context.origins };
  program.stateMap(RESULT).set(program.getGlobalNamespaceType(), lowered);
  return lowered;
}

/** The compiler reads a file in a legacy code page without complaint, and its accents are lost. */
function reportGarbledText(context: Context): void {
  for (const script of context.program.sourceFiles.values()) {
    const position = script.file.text.indexOf("\uFFFD");
    const target = position === -1 ? undefined : getNodeAtPosition(script, position);
    if (!target) continue;
    // Generated externals only repeat what someone else's JSON holds.
    const namespace = namespaceAround(context.program, target);
    if (!namespace || !peek(namespace, "external")) context.report({ code: "not-utf8", target });
  }
}

/** What is declared outside any namespace can only be a helper for something inside one. */
function reportHomeless(context: Context): void {
  for (const type of declaredIn(context, context.program.getGlobalNamespaceType())) {
    const isHelper = type.kind === "Scalar" || peek(type, "inline") || isTemplateDeclaration(type);
    if (isHelper || context.decorators.hasSeen(type) || context.declarations.has(type)) continue;
    const report = { format: { type: type.name ?? "" }, target: type };
    if (type.kind === "Operation" || peek(type, "rec") || peek(type, "permissionSet")) {
      context.report({ code: "not-emitted", messageId: "primary", ...report });
    } else {
      context.report({ code: "no-effect", messageId: "unused", ...report });
    }
  }
}

function reportUnusedDecorators(context: Context): void {
  for (const { node } of context.decorators.unused()) {
    if (!node || context.isBuiltIn(node)) continue;
    context.report({
      code: "no-effect",
      format: { what: `@${textOf(node.target)}` },
      target: node,
    });
  }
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
