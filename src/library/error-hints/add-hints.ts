import { getSourceLocation, type Diagnostic, type Program } from "@typespec/compiler";
import { SyntaxKind, type Node } from "@typespec/compiler/ast";
import { isNode } from "../ast-helpers.js";
import type { Hint } from "./hint.js";
import { getBacktickHint } from "./missing-backticks.js";
import { findMissingLexicon, getUnknownNameHint } from "./unknown-names.js";
import { getWrongArgumentsHint } from "./wrong-arguments.js";
import { getWrongLimitHint } from "./wrong-limit-decorator.js";

const UNKNOWN_NAME = /^(invalid-ref|unknown-identifier|unknown-decorator)$/;
const WRONG_USE = /^(decorator-wrong-target|is-model|extend-model|spread-model)$/;
const WRONG_ARGUMENT = /^(invalid-argument|invalid-argument-count|expect-value)$/;

/**
 * Appends Lexicon-specific advice to the compiler's own errors. They are changed in place, since a
 * second diagnostic would count each mistake twice.
 */
export function addHints(program: Program): void {
  const diagnostics = program.diagnostics as Diagnostic[];
  removeFollowOnErrors(diagnostics);
  const syntaxErrors = new Set(
    [...program.sourceFiles.values()].flatMap((script) => script.parseDiagnostics),
  );
  const hintedLines = new Set<string>();
  for (const [index, diagnostic] of diagnostics.entries()) {
    const location = getSourceLocation(diagnostic.target);
    if (diagnostic.severity !== "error" || !location) continue;
    const hint = syntaxErrors.has(diagnostic)
      ? getBacktickHint(location)
      : getHint(program, diagnostic);
    const key = `${location.file.path} ${location.file.getLineAndCharacterOfPosition(location.pos).line} ${hint?.text}`;
    if (!hint || (syntaxErrors.has(diagnostic) && hintedLines.has(key))) continue;
    hintedLines.add(key);
    diagnostics[index] = {
      ...diagnostic,
      message: `${diagnostic.message.replace(/\.?$/, ".")} ${hint.text}`,
      codefixes: [...(hint.fix ? [hint.fix] : []), ...(diagnostic.codefixes ?? [])],
    };
  }
}

/** Drops errors that only follow from an unknown name, such as a limit on the unresolved type. */
function removeFollowOnErrors(diagnostics: Diagnostic[]): void {
  const unresolved = new Set<Node>();
  for (const diagnostic of diagnostics.filter(({ code }) => UNKNOWN_NAME.test(code))) {
    let node = getTargetNode(diagnostic);
    while (node && node.kind !== SyntaxKind.DecoratorExpression) {
      unresolved.add(node);
      if (node.kind === SyntaxKind.ModelProperty || "decorators" in node) break;
      node = node.parent;
    }
  }
  const isFollowOn = (diagnostic: Diagnostic): boolean => {
    const node = getTargetNode(diagnostic);
    const subject = node?.kind === SyntaxKind.DecoratorExpression ? node.parent : node;
    return WRONG_USE.test(diagnostic.code) && subject !== undefined && unresolved.has(subject);
  };
  const kept = diagnostics.filter((diagnostic) => !isFollowOn(diagnostic));
  diagnostics.length = 0;
  for (const diagnostic of kept) diagnostics.push(diagnostic);
}

function getTargetNode({ target }: Diagnostic): Node | undefined {
  if (typeof target === "symbol") return undefined;
  if (isNode(target)) return target;
  return "node" in target ? target.node : undefined;
}

function getHint(program: Program, diagnostic: Diagnostic): Hint | undefined {
  const { code } = diagnostic;
  const node = getTargetNode(diagnostic);
  if (!node) return undefined;
  if (UNKNOWN_NAME.test(code)) return getUnknownNameHint(program, node);
  if (WRONG_ARGUMENT.test(code)) return getWrongArgumentsHint(program, node);
  return code === "decorator-wrong-target" ? getWrongLimitHint(program, node) : undefined;
}

/** The NSIDs that the sources refer to but do not declare. */
export function findMissingLexicons(program: Program): string[] {
  return program.diagnostics.flatMap(({ code, target }) => {
    if (!UNKNOWN_NAME.test(code) || typeof target === "symbol" || !isNode(target)) return [];
    return findMissingLexicon(program, target) ?? [];
  });
}
