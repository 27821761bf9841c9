import { SyntaxKind, type DecoratorExpressionNode, type Node } from "@typespec/compiler/ast";
import { getNodeText } from "../../library/ast-helpers.js";
import { takeFirst } from "./edit-lists.js";
import type { Versions } from "./node-helpers.js";
import { getCommentText, patchDocComment } from "./patch-doc-comment.js";
import {
  extendSpan,
  getSpan,
  startsLine,
  UnpatchableError,
  type SourceEdits,
} from "./source-edits.js";

/** The part of `DeclarationPatcher` that this module needs. */
export interface AnnotationPatcher {
  edits: SourceEdits;
  usePrinted(printed: Node): string;
  remove(source: Node): void;
  patchArguments(decorator: Versions<DecoratorExpressionNode>): void;
}

const getDecorators = (node: Node): readonly DecoratorExpressionNode[] =>
  ("decorators" in node && node.decorators) || [];
const getDecoratorName = ({ target }: DecoratorExpressionNode): string =>
  (target.kind === SyntaxKind.Identifier ? target : target.id).sv;
const getCompactText = (node: Node): string => getNodeText(node).replace(/\s+/g, "");
const isDocDecorator = (node: DecoratorExpressionNode): boolean =>
  /^(doc|returnsDoc)$/.test(getDecoratorName(node));
const hasSameText = (a: Node, b: Node): boolean => getNodeText(a) === getNodeText(b);
const hasSameName = (a: DecoratorExpressionNode, b: DecoratorExpressionNode): boolean =>
  getDecoratorName(a) === getDecoratorName(b);

/** Patches a declaration's doc comment and decorators. */
export function patchAnnotations(patcher: AnnotationPatcher, versions: Versions): void {
  const { before, after, source } = versions;
  patchDocComment(patcher.edits, versions);
  if (getCommentText(before) !== getCommentText(after)) {
    // The source may use a decorator for a description that is printed as a comment.
    const printed = [before, after].flatMap(getDecorators);
    for (const decorator of getDecorators(source).filter(isDocDecorator)) {
      if (!printed.some((each) => hasSameName(each, decorator))) patcher.remove(decorator);
    }
  }
  patchDecorators(patcher, versions);
}

function patchDecorators(patcher: AnnotationPatcher, versions: Versions): void {
  const newDecorators = getDecorators(versions.after);
  // Pair each new decorator with an identical old one, or else with one of the same name.
  const unpaired = new Set(getDecorators(versions.before));
  const identical = newDecorators.map((decorator) =>
    takeFirst(unpaired, (each) => hasSameText(each, decorator)),
  );
  const pairs = newDecorators.map(
    (decorator, index) =>
      identical[index] ?? takeFirst(unpaired, (each) => hasSameName(each, decorator)),
  );
  const targets = pairs.map((each) => each && findInSource(each, versions));

  for (const removed of unpaired) {
    const target = findInSource(removed, versions);
    if (target) patcher.remove(target);
    else if (!isDocDecorator(removed)) throw new UnpatchableError();
  }
  for (const [index, after] of newDecorators.entries()) {
    if (identical[index]) continue;
    const before = pairs[index];
    const source = targets[index];
    if (before && source) {
      patcher.patchArguments({ before, after, source });
    } else {
      const next = targets.slice(index).find(Boolean);
      addDecorator(patcher.edits, versions.source, patcher.usePrinted(after), next);
    }
  }
}

/**
 * Finds the source's decorator for an old printed one: by text, or by position among those of its
 * name.
 */
function findInSource(
  printed: DecoratorExpressionNode,
  { before, source }: Versions,
): DecoratorExpressionNode | undefined {
  const siblings = getDecorators(before).filter((each) => hasSameName(each, printed));
  const candidates = getDecorators(source).filter((each) => hasSameName(each, printed));
  const same = candidates.find((each) => getCompactText(each) === getCompactText(printed));
  if (same) return same;
  return siblings.length === candidates.length ? candidates[siblings.indexOf(printed)] : undefined;
}

/** The decorator gets its own line if the others have theirs, or if it is a declaration's first. */
function addDecorator(
  edits: SourceEdits,
  holder: Node,
  text: string,
  next: Node | undefined,
): void {
  const annotations = [
    ...getDecorators(holder),
    ...(holder.docs ?? []),
    ...(holder.directives ?? []),
  ];
  const end = Math.max(holder.pos, ...annotations.map((each) => each.end));
  const pos =
    next?.pos ?? extendSpan(getSpan(holder, end, end), /(?:\s|\/\/.*|\/\*[^]*?\*\/)*/).end;
  const insertion = getSpan(holder, pos, pos);
  const last = getDecorators(holder).at(-1);
  const needsOwnLine = last
    ? startsLine(insertion) && extendSpan(getSpan(last), /[ \t]*(\/\/.*)?\r?\n/).end > last.end
    : holder.kind !== SyntaxKind.ModelProperty && startsLine(insertion);
  edits.replace(insertion, text + (needsOwnLine ? "\n" : " "));
}
