import {
  SyntaxKind,
  type DecoratorExpressionNode,
  type ModelPropertyNode,
  type Node,
} from "@typespec/compiler/ast";
import { getNodeText } from "../../library/syntax.js";
import { patchAnnotations } from "./annotations.js";
import { alignItems, editSeparatedList, editTerminatedList, type DesiredItems } from "./lists.js";
import { patchMembers } from "./members.js";
import {
  areAllOfKind,
  getBodySpan,
  isBlobNode,
  hasSpreadOrTemplate,
  isUnionNode,
  joinMemberNames,
  type NodeOfKind,
  type Versions,
} from "./nodes.js";
import { getDedentedText, type PrintedChange } from "./printed.js";
import { extendSpan, SourceEdits, getSpan, UnpatchableError } from "./source-edits.js";

/**
 * From the smallest change to the largest. `follow` changes the helpers that a declaration names, which
 * others may share; `local` leaves them alone; `rewrite` prints a changed property anew.
 */
export const STRATEGIES = ["follow", "local", "rewrite"] as const;
export type Strategy = (typeof STRATEGIES)[number];

/** Makes in a source the changes that lead from one printed declaration to another, and no others. */
export class DeclarationPatcher {
  readonly edits = new SourceEdits();
  /** The printed nodes that went into the source, and those of the source that went out. */
  readonly insertedNodes: Node[] = [];
  readonly removedNodes: Node[] = [];
  private readonly patchedHelpers = new Set<Node>();

  /** @param findEditableHelper The declaration that a node names, unless that is a def or someone else's. */
  constructor(
    private readonly printed: PrintedChange,
    private readonly strategy: Strategy,
    private readonly findEditableHelper: (node: Node) => Node | undefined,
  ) {}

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
    const [used, dropped] = [this.insertedNodes.length, this.removedNodes.length];
    if (this.edits.attempt(change)) return true;
    [this.insertedNodes.length, this.removedNodes.length] = [used, dropped];
    return false;
  }

  patchDeclaration(versions: Versions): void {
    const { before, after } = versions;
    if (getDedentedText(before) === getDedentedText(after)) return;
    if (areAllOfKind(versions, SyntaxKind.ModelProperty)) return this.patchProperty(versions);
    const isSameForm =
      before.kind === after.kind &&
      ("is" in before && !!before.is) === ("is" in after && !!after.is);
    const isRewritten =
      this.strategy === "rewrite" &&
      (after.kind === SyntaxKind.ScalarStatement || ("is" in after && !!after.is));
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
      const signatureOf = ({
        signature,
      }: NodeOfKind<SyntaxKind.OperationStatement>):
        | NodeOfKind<SyntaxKind.OperationSignatureDeclaration>
        | undefined =>
        signature.kind === SyntaxKind.OperationSignatureDeclaration ? signature : undefined;
      this.patchPart(
        versions,
        (node) => signatureOf(node)?.parameters,
        (part) => patchMembers(this, part, ","),
      );
      this.patchPart(versions, (node) => signatureOf(node)?.returnType);
    } else if (after.kind !== SyntaxKind.NamespaceStatement) {
      throw new UnpatchableError();
    }
  }

  private patchPart<Whole extends Node>(
    whole: Versions<Whole>,
    partOf: (node: Whole) => Node | undefined,
    patch = (part: Versions): void => this.patchType(part),
  ): void {
    const [before, after, source] = [
      partOf(whole.before),
      partOf(whole.after),
      partOf(whole.source),
    ];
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
      const mark = extendSpan(getSpan(source, source.id.end, source.id.end), /\s*\?/);
      this.edits.replaceExactly(mark, after.optional ? "?" : "");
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
    if (areAllOfKind(versions, SyntaxKind.ModelExpression)) return patchMembers(this, versions, ";");
    if (before.kind === SyntaxKind.ModelExpression && after.kind === before.kind)
      throw new UnpatchableError();
    const isPatched = this.attempt(() => {
      if (areAllOfKind(versions, SyntaxKind.ArrayExpression)) {
        // Only a union that is there already has its parentheses.
        if (isUnionNode(versions.after.elementType) && !isUnionNode(versions.source.elementType))
          throw new UnpatchableError();
        this.patchPart(versions, (node) => node.elementType);
      } else if (
        areAllOfKind(versions, SyntaxKind.TupleExpression) ||
        areAllOfKind(versions, SyntaxKind.ArrayLiteral)
      ) {
        this.patchItems<Node>(
          versions,
          (node) => ("values" in node ? (node.values as Node[]) : []),
          ", ",
        );
      } else if (
        areAllOfKind(versions, SyntaxKind.TypeReference) &&
        isBlobNode(before) &&
        isBlobNode(after) &&
        isBlobNode(source)
      ) {
        this.patchItems(versions, (node) => node.arguments.map(({ argument }) => argument), ", ");
      } else if (
        areAllOfKind(versions, SyntaxKind.ObjectLiteral) &&
        joinMemberNames(before) === joinMemberNames(after) &&
        joinMemberNames(before) === joinMemberNames(source)
      ) {
        this.patchItems(
          versions,
          (node) => node.properties.map((each) => ("value" in each ? each.value : each)),
          ", ",
        );
      } else if (isUnionNode(before) || isUnionNode(after)) {
        this.patchOptions(versions);
      } else {
        throw new UnpatchableError();
      }
    });
    if (!isPatched) this.replace({ after, source });
  }

  /** Carries a change into the helper that the source names. Returns whether it could. */
  private tryPatchHelper({ before, after, source }: Versions): boolean {
    const helper = this.strategy === "follow" ? this.findEditableHelper(source) : undefined;
    if (!helper) return false;
    if (this.patchedHelpers.has(helper)) return true;
    const [old, fresh] = [this.printed.findHelper(before), this.printed.findHelper(after)];
    const isDone = this.attempt(() => {
      if (old && fresh && old.kind === helper.kind && fresh.kind === helper.kind) {
        this.patchDeclaration({ before: old, after: fresh, source: helper });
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
    if (isDone) this.patchedHelpers.add(helper);
    return isDone;
  }

  private patchOptions(versions: Versions): void {
    const { source } = versions;
    const optionsOf = (node: Node): readonly Node[] =>
      node.kind === SyntaxKind.UnionStatement
        ? node.options.map(({ value }) => value)
        : isUnionNode(node)
          ? node.options
          : [node];
    if (source.kind !== SyntaxKind.UnionStatement) {
      const [, second] = optionsOf(source);
      const { text } = getSpan(source).file;
      const isTall = second !== undefined && /\n\s*\|\s*$/.test(text.slice(source.pos, second.pos));
      return this.patchItems(versions, optionsOf, isTall ? "\n| " : " | ");
    }
    const wanted = this.patchAlignedItems(versions, optionsOf).map((each) =>
      typeof each === "string" ? each : (each.parent ?? each),
    );
    editTerminatedList(this.edits, source.options, wanted, ",", getBodySpan(source));
  }

  patchArguments(versions: Versions<DecoratorExpressionNode>): void {
    if (!this.attempt(() => this.patchItems(versions, (node) => node.arguments, ", ")))
      this.replace(versions);
  }

  private patchItems<Whole extends Node>(
    versions: Versions<Whole>,
    itemsOf: (node: Whole) => readonly Node[],
    separator: string,
  ): void {
    editSeparatedList(
      this.edits,
      itemsOf(versions.source),
      this.patchAlignedItems(versions, itemsOf),
      separator,
    );
  }

  /** The source's items stand for the printed ones in the same order, however they are spelled. */
  private patchAlignedItems<Whole extends Node>(
    versions: Versions<Whole>,
    itemsOf: (node: Whole) => readonly Node[],
  ): DesiredItems {
    const [old, fresh, written] = [
      itemsOf(versions.before),
      itemsOf(versions.after),
      itemsOf(versions.source),
    ];
    if (old.length !== written.length) throw new UnpatchableError();
    const wanted = alignItems(old.map(getNodeText), fresh.map(getNodeText)).map((index, position) => {
      const [before, after, source] = [old[index ?? -1], fresh[position], written[index ?? -1]];
      if (!after) throw new UnpatchableError();
      if (!before || !source) return this.usePrinted(after);
      this.patchType({ before, after, source });
      return source;
    });
    this.removedNodes.push(...written.filter((each) => !wanted.includes(each)));
    return wanted;
  }
}
