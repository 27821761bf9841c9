import { SyntaxKind, type DecoratorExpressionNode, type Node } from "@typespec/compiler/ast";
import { textOf } from "../../library/syntax.js";
import { commentOf, patchComment } from "./doc-comment.js";
import type { Versions } from "./nodes.js";
import {
  extended,
  spanOf,
  startsLine,
  UnpatchableError,
  type SourceEdits,
} from "./source-edits.js";

/** What the patching of annotations needs from the rest. */
export interface AnnotationPatcher {
  edits: SourceEdits;
  use(printed: Node): string;
  remove(source: Node): void;
  patchArguments(decorator: Versions<DecoratorExpressionNode>): void;
}

const decoratorsOf = (node: Node): readonly DecoratorExpressionNode[] =>
  ("decorators" in node && node.decorators) || [];
const nameOf = ({ target }: DecoratorExpressionNode): string =>
  (target.kind === SyntaxKind.Identifier ? target : target.id).sv;
const squeezed = (node: Node): string => textOf(node).replace(/\s+/g, "");

export function patchAnnotations(patcher: AnnotationPatcher, versions: Versions): void {
  const { before, after, source } = versions;
  const isRedescribed = commentOf(before) !== commentOf(after);
  patchComment(patcher.edits, versions);
  // The source may say with a decorator what is printed as a comment.
  const isPrinted = (name: string): boolean =>
    [before, after].flatMap(decoratorsOf).some((each) => nameOf(each) === name);
  for (const each of isRedescribed ? decoratorsOf(source) : []) {
    if (/^(doc|returnsDoc)$/.test(nameOf(each)) && !isPrinted(nameOf(each))) patcher.remove(each);
  }
  patchDecorators(patcher, versions);
}

function patchDecorators(patcher: AnnotationPatcher, { before, after, source }: Versions): void {
  const [old, fresh, written] = [decoratorsOf(before), decoratorsOf(after), decoratorsOf(source)];
  const inSource = (printed: DecoratorExpressionNode): DecoratorExpressionNode | undefined => {
    const [siblings = [], candidates = []] = [old, written].map((all) =>
      all.filter((each) => nameOf(each) === nameOf(printed)),
    );
    const same = candidates.find((each) => squeezed(each) === squeezed(printed));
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
    .map((each) => take((other) => textOf(other) === textOf(each)))
    .map(
      (equal, index) =>
        equal ??
        take((other) => fresh[index] !== undefined && nameOf(other) === nameOf(fresh[index])),
    );
  const targets = pairs.map((each) => each && inSource(each));

  for (const each of gone) {
    const target = inSource(each);
    if (target) patcher.remove(target);
    else if (!/^(doc|returnsDoc)$/.test(nameOf(each))) throw new UnpatchableError();
  }
  for (const [index, each] of fresh.entries()) {
    const [earlier, target] = [pairs[index], targets[index]];
    if (earlier && textOf(earlier) === textOf(each)) continue;
    if (earlier && target) patcher.patchArguments({ before: earlier, after: each, source: target });
    else addDecorator(patcher.edits, source, patcher.use(each), targets.slice(index).find(Boolean));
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
    ...decoratorsOf(holder),
    ...(holder.docs ?? []),
    ...(holder.directives ?? []),
  ];
  const end = Math.max(holder.pos, ...annotations.map((each) => each.end));
  const at = next?.pos ?? extended(spanOf(holder, end, end), /(?:\s|\/\/.*|\/\*[^]*?\*\/)*/).end;
  const place = spanOf(holder, at, at);
  const last = decoratorsOf(holder).at(-1);
  const isTall = last
    ? startsLine(place) && extended(spanOf(last), /[ \t]*(\/\/.*)?\r?\n/).end > last.end
    : holder.kind !== SyntaxKind.ModelProperty && startsLine(place);
  edits.replace(place, text + (isTall ? "\n" : " "));
}
