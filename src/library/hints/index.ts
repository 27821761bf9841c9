import { getSourceLocation, type Diagnostic, type Program } from "@typespec/compiler";
import { SyntaxKind, type Node } from "@typespec/compiler/ast";
import { isNode } from "../syntax.js";
import { getBacktickHint } from "./backticks.js";
import type { Hint } from "./hint.js";
import { getUnknownNameHint, findMissingLexicon } from "./unknown-names.js";
import { getWrongArgumentsHint } from "./wrong-arguments.js";
import { getWrongLimitHint } from "./wrong-limits.js";

const UNKNOWN_NAME = /^(invalid-ref|unknown-identifier|unknown-decorator)$/;
const WRONG_USE = /^(decorator-wrong-target|is-model|extend-model|spread-model)$/;
const WRONG_ARGUMENT = /^(invalid-argument|invalid-argument-count|expect-value)$/;

/**
 * Adds to the compiler's own errors what they mean in a lexicon. They are amended where they
 * stand, since a second diagnostic would count each mistake twice.
 */
export function addHints(program: Program): void {
  const diagnostics = program.diagnostics as Diagnostic[];
  removeFollowOnErrors(diagnostics);
  const syntaxErrors = new Set(
    [...program.sourceFiles.values()].flatMap((script) => script.parseDiagnostics),
  );
  const given = new Set<string>();
  for (const [index, diagnostic] of diagnostics.entries()) {
    const location = getSourceLocation(diagnostic.target);
    if (diagnostic.severity !== "error" || !location) continue;
    const hint = syntaxErrors.has(diagnostic)
      ? getBacktickHint(location)
      : getHint(program, diagnostic);
    const key = `${location.file.path} ${location.file.getLineAndCharacterOfPosition(location.pos).line} ${hint?.text}`;
    if (!hint || (syntaxErrors.has(diagnostic) && given.has(key))) continue;
    given.add(key);
    diagnostics[index] = {
      ...diagnostic,
      message: `${diagnostic.message.replace(/\.?$/, ".")} ${hint.text}`,
      codefixes: [...(hint.fix ? [hint.fix] : []), ...(diagnostic.codefixes ?? [])],
    };
  }
}

/** The compiler also refuses what is done with a type whose name it does not know, such as a limit on it. */
function removeFollowOnErrors(diagnostics: Diagnostic[]): void {
  const inDoubt = new Set<Node>();
  for (const diagnostic of diagnostics.filter(({ code }) => UNKNOWN_NAME.test(code))) {
    for (
      let node = getTargetNode(diagnostic);
      node && node.kind !== SyntaxKind.DecoratorExpression;
      node = node.parent
    ) {
      inDoubt.add(node);
      if (node.kind === SyntaxKind.ModelProperty || "decorators" in node) break;
    }
  }
  const isEcho = (diagnostic: Diagnostic): boolean => {
    const node = getTargetNode(diagnostic);
    const subject = node?.kind === SyntaxKind.DecoratorExpression ? node.parent : node;
    return WRONG_USE.test(diagnostic.code) && subject !== undefined && inDoubt.has(subject);
  };
  const kept = diagnostics.filter((diagnostic) => !isEcho(diagnostic));
  diagnostics.length = 0;
  for (const diagnostic of kept) diagnostics.push(diagnostic);
}

function getTargetNode({ target }: Diagnostic): Node | undefined {
  if (typeof target === "symbol") return undefined;
  return isNode(target) ? target : "node" in target ? target.node : undefined;
}

function getHint(program: Program, diagnostic: Diagnostic): Hint | undefined {
  const [{ code }, node] = [diagnostic, getTargetNode(diagnostic)];
  if (!node) return undefined;
  if (UNKNOWN_NAME.test(code)) return getUnknownNameHint(program, node);
  if (WRONG_ARGUMENT.test(code)) return getWrongArgumentsHint(program, node);
  return code === "decorator-wrong-target" ? getWrongLimitHint(program, node) : undefined;
}

/** The lexicons that the sources refer to, and that nothing declares. */
export function missingLexicons(program: Program): string[] {
  return program.diagnostics.flatMap(({ code, target }) => {
    const isUnknown = UNKNOWN_NAME.test(code) && typeof target !== "symbol" && isNode(target);
    return (isUnknown && findMissingLexicon(program, target)) || [];
  });
}
