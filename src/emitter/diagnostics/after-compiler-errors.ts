import { getSourceLocation, type Diagnostic, type Program } from "@typespec/compiler";
import { getNodeAtPosition, SyntaxKind, visitChildren, type Node } from "@typespec/compiler/ast";
import { getNamespaceStatement } from "../../library/ast-helpers.js";
import { getNameSegments } from "../../library/namespace-lookup.js";
import { collectLoweringDiagnostics } from "../lower-program.js";

/** These depend on one field or declaration only, so they hold even if a file has a syntax error. */
const LOCAL_CODES = /\/(missing-required|required-optional|unsupported-type|misplaced-null)$/;

/** The only compiler error that can cause these is a misspelt @required. */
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
 * The compiler stops after its own errors, before lowering can report any. This returns lowering's
 * diagnostics that do not follow from those errors, so that one build shows both.
 */
export function findIndependentDiagnostics(program: Program): Diagnostic[] {
  const errorScope = new CompilerErrorScope(program);
  if (errorScope.isUnbounded) return [];
  try {
    // A warning may be an inherited one, which is not known yet and must not show as an error.
    const isShown = ({ severity }: Diagnostic): boolean =>
      severity === "error" || !program.compilerOptions.warningAsError;
    return collectLoweringDiagnostics(program).filter(
      (diagnostic) => isShown(diagnostic) && !errorScope.mayHaveCaused(diagnostic),
    );
  } catch {
    // Lowering assumes a program without errors, so it may throw on this one.
    return [];
  }
}

/** Where the compiler's errors are, and what they may have changed. */
class CompilerErrorScope {
  /** An error with no location, such as a failed import, may have affected anything. */
  isUnbounded = false;
  private readonly affectedNodes = new Set<Node>();
  private readonly withUnknownDecorator = new Set<Node>();
  /** The affected declarations' names: alone, and after the last segment of their namespace. */
  private readonly affectedNames = new Set<string>();
  /** For each file with a syntax error, the offset from which its tree is unreliable. */
  private readonly unparsedFrom = new Map<string, number>();

  constructor(private readonly program: Program) {
    const syntaxErrors = new Set(
      [...program.sourceFiles.values()].flatMap(({ parseDiagnostics }) => parseDiagnostics),
    );
    for (const error of program.diagnostics.filter(({ severity }) => severity === "error")) {
      const part = this.findFieldOrDeclaration(error);
      const location = getSourceLocation(error.target);
      if (location && syntaxErrors.has(error)) {
        const from = [...selfAndAncestors(part)].find(isDeclaration)?.pos ?? location.pos;
        this.unparsedFrom.set(
          location.file.path,
          Math.min(from, this.unparsedFrom.get(location.file.path) ?? from),
        );
      } else if (part) {
        this.affectedNodes.add(part);
        if (location && isInDecoratorName(part, location.pos)) this.withUnknownDecorator.add(part);
      } else {
        this.isUnbounded = true;
      }
    }
    this.addDependentDeclarations();
  }

  mayHaveCaused(diagnostic: Diagnostic): boolean {
    const part = this.findFieldOrDeclaration(diagnostic);
    const location = getSourceLocation(diagnostic.target);
    if (!location || location.pos >= (this.unparsedFrom.get(location.file.path) ?? Infinity))
      return true;
    if (this.unparsedFrom.size > 0 && !LOCAL_CODES.test(diagnostic.code)) return true;
    // The diagnostic is about a whole lexicon, whose defs may be among the affected ones.
    if (!part)
      return [...this.affectedNodes].some(isDeclaration) && !diagnostic.code.endsWith("-nsid");
    if (this.affectedNodes.has(part))
      return !REQUIREDNESS_CODES.test(diagnostic.code) || this.withUnknownDecorator.has(part);
    const isInsideAffected = [...selfAndAncestors(part)].some((each) =>
      this.affectedNodes.has(each),
    );
    return isInsideAffected ? !LOCAL_CODES.test(diagnostic.code) : this.refersToAffected(part);
  }

  /** A declaration built from an affected one is affected too, unless only a field refers to it. */
  private addDependentDeclarations(): void {
    const declarations: Node[] = [];
    const visit = (node: Node): void => {
      if (isDeclaration(node)) declarations.push(node);
      else visitChildren(node, visit);
    };
    for (const script of this.program.sourceFiles.values()) visit(script);
    let found = [...this.affectedNodes].filter(isDeclaration);
    while (found.length > 0) {
      for (const node of found) {
        this.affectedNodes.add(node);
        if (!("id" in node && node.id)) continue;
        this.affectedNames
          .add(node.id.sv)
          .add(`${getNamespaceStatement(node)?.id.sv}.${node.id.sv}`);
      }
      found = declarations.filter(
        (node) => !this.affectedNodes.has(node) && this.refersToAffected(node),
      );
    }
  }

  private refersToAffected(part: Node): boolean {
    const refers = (node: Node): boolean | undefined => {
      if (node.kind === SyntaxKind.ModelProperty || ("id" in part && node === part.id))
        return false;
      if (node.kind === SyntaxKind.MemberExpression)
        return (
          this.affectedNames.has(getNameSegments(node).slice(-2).join(".")) || refers(node.base)
        );
      return node.kind === SyntaxKind.Identifier
        ? this.affectedNames.has(node.sv)
        : visitChildren(node, refers);
    };
    return !!visitChildren(part, refers);
  }

  /** The field or else the declaration that a diagnostic is about. */
  private findFieldOrDeclaration({ target }: Diagnostic): Node | undefined {
    const location = getSourceLocation(target);
    const script = location && this.program.sourceFiles.get(location.file.path);
    const node =
      script && getNodeAtPosition(script, location.pos, ({ end }) => end >= location.end);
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
