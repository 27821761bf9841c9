import {
  SyntaxKind,
  type DecoratorExpressionNode,
  type ModelPropertyNode,
  type Node,
  type OperationSignatureDeclarationNode,
  type OperationStatementNode,
} from "@typespec/compiler/ast";
import { getNodeText } from "../../library/ast-helpers.js";
import {
  alignItems,
  editSeparatedList,
  editTerminatedList,
  type DesiredItems,
} from "./edit-lists.js";
import {
  areAllOfKind,
  getBodySpan,
  hasSpreadOrTemplate,
  isBlobNode,
  isUnionNode,
  joinMemberNames,
  type Versions,
} from "./node-helpers.js";
import { patchAnnotations } from "./patch-annotations.js";
import { patchMembers } from "./patch-members.js";
import { getDedentedText, type PrintedChange } from "./print-before-and-after.js";
import { extendSpan, getSpan, SourceEdits, UnpatchableError } from "./source-edits.js";

/**
 * The ways to patch, from the smallest change to the largest:
 * - `patch-helpers` also edits the helpers that a declaration uses, which others may share.
 * - `local` leaves those helpers alone.
 * - `rewrite` replaces each changed property with its printed form.
 */
export const STRATEGIES = ["patch-helpers", "local", "rewrite"] as const;
type Strategy = (typeof STRATEGIES)[number];

/** Whether a declaration has the form `model A is B`. */
const hasIsClause = (node: Node): boolean => "is" in node && !!node.is;

function getSignature({
  signature,
}: OperationStatementNode): OperationSignatureDeclarationNode | undefined {
  return signature.kind === SyntaxKind.OperationSignatureDeclaration ? signature : undefined;
}

function getUnionOptions(node: Node): readonly Node[] {
  if (node.kind === SyntaxKind.UnionStatement) return node.options.map(({ value }) => value);
  return isUnionNode(node) ? node.options : [node];
}

/** Applies the differences between two printed declarations to the user's source, and nothing else. */
export class DeclarationPatcher {
  readonly edits = new SourceEdits();
  /** The printed nodes that were inserted into the source. */
  readonly insertedNodes: Node[] = [];
  /** The source nodes that were removed or replaced. */
  readonly removedNodes: Node[] = [];
  private readonly patchedHelpers = new Set<Node>();

  /**
   * @param findEditableHelper Finds the declaration that a node names, unless it is a def or not
   * the user's.
   */
  constructor(
    private readonly printed: PrintedChange,
    private readonly strategy: Strategy,
    private readonly findEditableHelper: (node: Node) => Node | undefined,
  ) {}

  /** Returns a printed node's text, and records that it is being inserted. */
  usePrinted(printed: Node): string {
    this.insertedNodes.push(printed);
    return getDedentedText(printed);
  }

  remove(source: Node): void {
    this.removedNodes.push(source);
    this.edits.remove(getSpan(source));
  }

  private replace({ after, source }: Omit<Versions, "before">): void {
    if (hasSpreadOrTemplate(source)) throw new UnpatchableError();
    this.removedNodes.push(source);
    this.edits.replace(getSpan(source), this.usePrinted(after));
  }

  private attempt(change: () => void): boolean {
    const insertedCount = this.insertedNodes.length;
    const removedCount = this.removedNodes.length;
    if (this.edits.attempt(change)) return true;
    this.insertedNodes.length = insertedCount;
    this.removedNodes.length = removedCount;
    return false;
  }

  patchDeclaration(versions: Versions): void {
    const { before, after } = versions;
    if (getDedentedText(before) === getDedentedText(after)) return;
    if (areAllOfKind(versions, SyntaxKind.ModelProperty)) return this.patchProperty(versions);
    const isSameForm = before.kind === after.kind && hasIsClause(before) === hasIsClause(after);
    const isRewritten =
      this.strategy === "rewrite" &&
      (after.kind === SyntaxKind.ScalarStatement || hasIsClause(after));
    if (!isSameForm || isRewritten) return this.replace(versions);

    patchAnnotations(this, versions);
    if (areAllOfKind(versions, SyntaxKind.ModelStatement)) {
      if (versions.after.is) this.patchPart(versions, (node) => node.is);
      else patchMembers(this, versions, ";");
    } else if (areAllOfKind(versions, SyntaxKind.ScalarStatement)) {
      this.patchPart(versions, (node) => node.extends);
    } else if (areAllOfKind(versions, SyntaxKind.UnionStatement)) {
      this.patchOptions(versions);
    } else if (areAllOfKind(versions, SyntaxKind.OperationStatement)) {
      this.patchPart(
        versions,
        (node) => getSignature(node)?.parameters,
        (part) => patchMembers(this, part, ","),
      );
      this.patchPart(versions, (node) => getSignature(node)?.returnType);
    } else if (after.kind !== SyntaxKind.NamespaceStatement) {
      throw new UnpatchableError();
    }
  }

  private patchPart<Parent extends Node>(
    parent: Versions<Parent>,
    getPart: (node: Parent) => Node | undefined,
    patch = (part: Versions): void => this.patchType(part),
  ): void {
    const before = getPart(parent.before);
    const after = getPart(parent.after);
    const source = getPart(parent.source);
    if (getDedentedText(before) === getDedentedText(after)) return;
    if (!before || !after || !source) throw new UnpatchableError();
    patch({ before, after, source });
  }

  private patchProperty(versions: Versions<ModelPropertyNode>): void {
    const { before, after, source } = versions;
    if (this.strategy === "rewrite" && after.value.kind !== SyntaxKind.ModelExpression)
      return this.replace(versions);
    patchAnnotations(this, versions);
    if (before.optional !== after.optional) {
      const questionMark = extendSpan(getSpan(source, source.id.end, source.id.end), /\s*\?/);
      this.edits.replaceExactly(questionMark, after.optional ? "?" : "");
    }
    this.patchPart(versions, (node) => node.value);
    if (getDedentedText(before.default) === getDedentedText(after.default)) return;
    const type = extendSpan(getSpan(source.value), /(?:\s*\))*/);
    const start = source.default ? Math.min(type.end, source.end) : source.end;
    this.edits.replace(
      getSpan(source, start),
      after.default ? ` = ${getDedentedText(after.default)}` : "",
    );
  }

  private patchType(versions: Versions): void {
    const { before, after, source } = versions;
    if (getDedentedText(before) === getDedentedText(after) || this.tryPatchHelper(versions)) return;
    if (areAllOfKind(versions, SyntaxKind.ModelExpression))
      return patchMembers(this, versions, ";");
    if (before.kind === SyntaxKind.ModelExpression && after.kind === before.kind)
      throw new UnpatchableError();
    if (!this.attempt(() => this.patchTypeInPlace(versions))) this.replace({ after, source });
  }

  private patchTypeInPlace(versions: Versions): void {
    const { before, after, source } = versions;
    if (areAllOfKind(versions, SyntaxKind.ArrayExpression)) {
      // A union needs parentheses here, and the source has them only if it is already a union.
      if (isUnionNode(versions.after.elementType) && !isUnionNode(versions.source.elementType))
        throw new UnpatchableError();
      return this.patchPart(versions, (node) => node.elementType);
    }
    if (areAllOfKind(versions, SyntaxKind.TupleExpression)) {
      return this.patchItems(versions, (node) => node.values);
    }
    if (areAllOfKind(versions, SyntaxKind.ArrayLiteral)) {
      return this.patchItems(versions, (node) => node.values);
    }
    if (
      areAllOfKind(versions, SyntaxKind.TypeReference) &&
      [before, after, source].every(isBlobNode)
    ) {
      return this.patchItems(versions, (node) => node.arguments.map(({ argument }) => argument));
    }
    if (
      areAllOfKind(versions, SyntaxKind.ObjectLiteral) &&
      [after, source].every((node) => joinMemberNames(node) === joinMemberNames(before))
    ) {
      return this.patchItems(versions, (node) =>
        node.properties.map((each) => ("value" in each ? each.value : each)),
      );
    }
    if (!isUnionNode(before) && !isUnionNode(after)) throw new UnpatchableError();
    this.patchOptions(versions);
  }

  /** Applies a change to the helper that the source names. Returns whether it could. */
  private tryPatchHelper({ before, after, source }: Versions): boolean {
    const helper = this.strategy === "patch-helpers" ? this.findEditableHelper(source) : undefined;
    if (!helper) return false;
    if (this.patchedHelpers.has(helper)) return true;
    const oldHelper = this.printed.findHelper(before);
    const newHelper = this.printed.findHelper(after);
    const isPatched = this.attempt(() => {
      if (
        oldHelper &&
        newHelper &&
        oldHelper.kind === helper.kind &&
        newHelper.kind === helper.kind
      ) {
        this.patchDeclaration({ before: oldHelper, after: newHelper, source: helper });
      } else if (
        before.kind === SyntaxKind.ModelExpression &&
        after.kind === before.kind &&
        "properties" in helper
      ) {
        patchMembers(this, { before, after, source: helper }, ";");
      } else if (
        isUnionNode(before) &&
        isUnionNode(after) &&
        "options" in helper &&
        !after.options.some((each) => getNodeText(each) === "null")
      ) {
        this.patchOptions({ before, after, source: helper });
      } else {
        throw new UnpatchableError();
      }
    });
    if (isPatched) this.patchedHelpers.add(helper);
    return isPatched;
  }

  private patchOptions(versions: Versions): void {
    const { source } = versions;
    if (source.kind !== SyntaxKind.UnionStatement) {
      const [, second] = getUnionOptions(source);
      const { text } = getSpan(source).file;
      const isMultiline =
        second !== undefined && /\n\s*\|\s*$/.test(text.slice(source.pos, second.pos));
      return this.patchItems(versions, getUnionOptions, isMultiline ? "\n| " : " | ");
    }
    const desired = this.patchAlignedItems(versions, getUnionOptions).map((each) =>
      typeof each === "string" ? each : (each.parent ?? each),
    );
    editTerminatedList(this.edits, source.options, desired, ",", getBodySpan(source));
  }

  patchArguments(versions: Versions<DecoratorExpressionNode>): void {
    const isPatched = this.attempt(() => this.patchItems(versions, (node) => node.arguments));
    if (!isPatched) this.replace(versions);
  }

  private patchItems<Parent extends Node>(
    versions: Versions<Parent>,
    getItems: (node: Parent) => readonly Node[],
    separator = ", ",
  ): void {
    const desired = this.patchAlignedItems(versions, getItems);
    editSeparatedList(this.edits, getItems(versions.source), desired, separator);
  }

  /** Matches the source's items to the old printed ones by position, however they are spelled. */
  private patchAlignedItems<Parent extends Node>(
    versions: Versions<Parent>,
    getItems: (node: Parent) => readonly Node[],
  ): DesiredItems {
    const oldItems = getItems(versions.before);
    const newItems = getItems(versions.after);
    const sourceItems = getItems(versions.source);
    if (oldItems.length !== sourceItems.length) throw new UnpatchableError();
    const oldIndexes = alignItems(oldItems.map(getNodeText), newItems.map(getNodeText));
    const desired = newItems.map((after, position) => {
      const oldIndex = oldIndexes[position] ?? -1;
      const before = oldItems[oldIndex];
      const source = sourceItems[oldIndex];
      if (!before || !source) return this.usePrinted(after);
      this.patchType({ before, after, source });
      return source;
    });
    this.removedNodes.push(...sourceItems.filter((each) => !desired.includes(each)));
    return desired;
  }
}
