import { SyntaxKind, type DecoratorExpressionNode, type Node } from "@typespec/compiler/ast";
import { getNodeText } from "../../library/syntax.js";
import { getCommentText, patchDocComment } from "./doc-comment.js";
import type { Versions } from "./nodes.js";
import {
  extendSpan,
  getSpan,
  startsLine,
  UnpatchableError,
  type SourceEdits,
} from "./source-edits.js";

/** What the patching of annotations needs from the rest. */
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

export function patchAnnotations(patcher: AnnotationPatcher, versions: Versions): void {
  const { before, after, source } = versions;
  const isRedescribed = getCommentText(before) !== getCommentText(after);
  patchDocComment(patcher.edits, versions);
  // The source may say with a decorator what is printed as a comment.
  const isPrinted = (name: string): boolean =>
    [before, after].flatMap(getDecorators).some((each) => getDecoratorName(each) === name);
  for (const each of isRedescribed ? getDecorators(source) : []) {
    if (/^(doc|returnsDoc)$/.test(getDecoratorName(each)) && !isPrinted(getDecoratorName(each))) patcher.remove(each);
  }
  patchDecorators(patcher, versions);
}

function patchDecorators(patcher: AnnotationPatcher, { before, after, source }: Versions): void {
  const [old, fresh, written] = [getDecorators(before), getDecorators(after), getDecorators(source)];
  const inSource = (printed: DecoratorExpressionNode): DecoratorExpressionNode | undefined => {
    const [siblings = [], candidates = []] = [old, written].map((all) =>
      all.filter((each) => getDecoratorName(each) === getDecoratorName(printed)),
    );
    const same = candidates.find((each) => getCompactText(each) === getCompactText(printed));
    return (
      same ??
      (siblings.length === candidates.length ? candidates[siblings.indexOf(printed)] : undefined)
    );
  };
  const gone = new Set(old);
  const take = (
    isAlike: (each: DecoratorExpressionNode) => boolean,
  ): DecoratorExpressionNode | undefined =>
    [...gone].find((each) => isAlike(each) && gone.delete(each));
  const pairs = fresh
    .map((each) => take((other) => getNodeText(other) === getNodeText(each)))
    .map(
      (equal, index) =>
        equal ??
        take((other) => fresh[index] !== undefined && getDecoratorName(other) === getDecoratorName(fresh[index])),
    );
  const targets = pairs.map((each) => each && inSource(each));

  for (const each of gone) {
    const target = inSource(each);
    if (target) patcher.remove(target);
    else if (!/^(doc|returnsDoc)$/.test(getDecoratorName(each))) throw new UnpatchableError();
  }
  for (const [index, each] of fresh.entries()) {
    const [earlier, target] = [pairs[index], targets[index]];
    if (earlier && getNodeText(earlier) === getNodeText(each)) continue;
    if (earlier && target) patcher.patchArguments({ before: earlier, after: each, source: target });
    else addDecorator(patcher.edits, source, patcher.usePrinted(each), targets.slice(index).find(Boolean));
  }
}

/** It gets a line of its own where the others have, and on a declaration that has none. */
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
  const at = next?.pos ?? extendSpan(getSpan(holder, end, end), /(?:\s|\/\/.*|\/\*[^]*?\*\/)*/).end;
  const place = getSpan(holder, at, at);
  const last = getDecorators(holder).at(-1);
  const isTall = last
    ? startsLine(place) && extendSpan(getSpan(last), /[ \t]*(\/\/.*)?\r?\n/).end > last.end
    : holder.kind !== SyntaxKind.ModelProperty && startsLine(place);
  edits.replace(place, text + (isTall ? "\n" : " "));
}
