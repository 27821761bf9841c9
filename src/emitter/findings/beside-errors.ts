import { getSourceLocation, type Diagnostic, type Program } from "@typespec/compiler";
import { getNodeAtPosition, SyntaxKind, visitChildren, type Node } from "@typespec/compiler/ast";
import { getNameSegments } from "../../library/hints/scopes.js";
import { getNamespaceStatement } from "../../library/syntax.js";
import { collectLoweringDiagnostics } from "../lower.js";

/** These are read off one field or declaration, so even a file that did not parse cannot make them up. */
const LOCAL_CODES = /\/(missing-required|required-optional|unsupported-type|misplaced-null)$/;

/** Only a misspelt @required could make these up. */
const REQUIREDNESS_CODES = /\/(missing-required|required-optional)$/;

const DECLARATION_KINDS = new Set([
  SyntaxKind.AliasStatement,
  SyntaxKind.ConstStatement,
  SyntaxKind.EnumStatement,
  SyntaxKind.InterfaceStatement,
  SyntaxKind.ModelStatement,
  SyntaxKind.OperationStatement,
  SyntaxKind.ScalarStatement,
  SyntaxKind.UnionStatement,
]);

/**
 * The compiler stops after its own errors, before lowering can report any. These are lowering's
 * problems that do not follow from those errors, so that one build shows both.
 */
export function findIndependentDiagnostics(program: Program): Diagnostic[] {
  const trouble = new CompilerErrorScope(program);
  if (trouble.isUnbounded) return [];
  try {
    // A warning may be an inherited one, which is not known yet and must not show as an error.
    const isShown = ({ severity }: Diagnostic): boolean =>
      severity === "error" || !program.compilerOptions.warningAsError;
    return collectLoweringDiagnostics(program).filter(
      (problem) => isShown(problem) && !trouble.mayHaveCaused(problem),
    );
  } catch {
    // Lowering may rely on anything that a checked program has.
    return [];
  }
}

/** Where the compiler's errors are, and what they may have changed. */
class CompilerErrorScope {
  /** An error with no place of its own, such as a failed import, may have taken anything away. */
  isUnbounded = false;
  private readonly affectedNodes = new Set<Node>();
  private readonly withUnknownDecorator = new Set<Node>();
  /** Of the declarations that may not mean what was written: alone, and after their namespace's last name. */
  private readonly affectedNames = new Set<string>();
  private readonly unparsedFrom = new Map<string, number>();

  constructor(private readonly program: Program) {
    const syntaxErrors = new Set(
      [...program.sourceFiles.values()].flatMap(({ parseDiagnostics }) => parseDiagnostics),
    );
    for (const error of program.diagnostics.filter(({ severity }) => severity === "error")) {
      const part = this.findFieldOrDeclaration(error);
      const place = getSourceLocation(error.target);
      if (place && syntaxErrors.has(error)) {
        const from = [...selfAndAncestors(part)].find(isDeclaration)?.pos ?? place.pos;
        this.unparsedFrom.set(
          place.file.path,
          Math.min(from, this.unparsedFrom.get(place.file.path) ?? from),
        );
      } else if (part) {
        this.affectedNodes.add(part);
        if (place && isInDecoratorName(part, place.pos)) this.withUnknownDecorator.add(part);
      } else {
        this.isUnbounded = true;
      }
    }
    this.addDependentDeclarations();
  }

  mayHaveCaused(problem: Diagnostic): boolean {
    const part = this.findFieldOrDeclaration(problem);
    const place = getSourceLocation(problem.target);
    if (!place || place.pos >= (this.unparsedFrom.get(place.file.path) ?? Infinity)) return true;
    if (this.unparsedFrom.size > 0 && !LOCAL_CODES.test(problem.code)) return true;
    // It is about a whole lexicon, whose defs may be among those in doubt.
    if (!part) return [...this.affectedNodes].some(isDeclaration) && !problem.code.endsWith("-nsid");
    if (this.affectedNodes.has(part))
      return !REQUIREDNESS_CODES.test(problem.code) || this.withUnknownDecorator.has(part);
    const isInTroubled = [...selfAndAncestors(part)].some((each) => this.affectedNodes.has(each));
    return isInTroubled ? !LOCAL_CODES.test(problem.code) : this.refersToAffected(part);
  }

  /** What is built from a troubled declaration is in doubt too. A field that only refers to one leaves its model sound. */
  private addDependentDeclarations(): void {
    const declarations: Node[] = [];
    const visit = (node: Node): void => {
      if (isDeclaration(node)) declarations.push(node);
      else visitChildren(node, visit);
    };
    for (const script of this.program.sourceFiles.values()) visit(script);
    for (let found = [...this.affectedNodes].filter(isDeclaration); found.length > 0; ) {
      for (const node of found) {
        this.affectedNodes.add(node);
        if (!("id" in node && node.id)) continue;
        this.affectedNames.add(node.id.sv).add(`${getNamespaceStatement(node)?.id.sv}.${node.id.sv}`);
      }
      found = declarations.filter((node) => !this.affectedNodes.has(node) && this.refersToAffected(node));
    }
  }

  private refersToAffected(part: Node): boolean {
    const mentions = (node: Node): boolean | undefined => {
      if (node.kind === SyntaxKind.ModelProperty || ("id" in part && node === part.id))
        return false;
      if (node.kind === SyntaxKind.MemberExpression)
        return this.affectedNames.has(getNameSegments(node).slice(-2).join(".")) || mentions(node.base);
      return node.kind === SyntaxKind.Identifier
        ? this.affectedNames.has(node.sv)
        : visitChildren(node, mentions);
    };
    return !!visitChildren(part, mentions);
  }

  /** The field or else the declaration that a diagnostic is about. */
  private findFieldOrDeclaration({ target }: Diagnostic): Node | undefined {
    const place = getSourceLocation(target);
    const script = place && this.program.sourceFiles.get(place.file.path);
    const node = script && getNodeAtPosition(script, place.pos, ({ end }) => end >= place.end);
    return [...selfAndAncestors(node)].find(
      (each) => each.kind === SyntaxKind.ModelProperty || isDeclaration(each),
    );
  }
}

const isDeclaration = (node: Node): boolean => DECLARATION_KINDS.has(node.kind);

function isInDecoratorName(part: Node, position: number): boolean {
  const decorators = "decorators" in part ? (part.decorators ?? []) : [];
  return decorators.some(({ pos, target }) => pos <= position && position < target.end);
}

function* selfAndAncestors(node: Node | undefined): Generator<Node> {
  for (let each = node; each; each = each.parent) yield each;
}
