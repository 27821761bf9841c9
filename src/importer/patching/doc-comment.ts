import { SyntaxKind, visitChildren, type Node } from "@typespec/compiler/ast";
import type { Versions } from "./nodes.js";
import { getDedentedText } from "./printed.js";
import { getSpan, startsLine, UnpatchableError, type SourceEdits } from "./source-edits.js";

export const getCommentText = (node: Node): string => getDedentedText(node.docs?.[0]);

/** Gives a declaration its new description. Tags stay, but for those of fields that are gone or described anew. */
export function patchDocComment(edits: SourceEdits, { before, after, source }: Versions): void {
  const [comment, ...others] = source.docs ?? [];
  const span = getSpan(source);
  const wanted = getCommentText(after);
  const isRedescribed = getCommentText(before) !== wanted;
  if (!comment)
    return isRedescribed && wanted
      ? edits.insert(span, span.pos, wanted + (startsLine(span) ? "\n" : " "))
      : undefined;

  const [head = [], ...tags] = splitCommentBlocks(span.file.text.slice(comment.pos, comment.end));
  const [old, fresh] = [collectFieldComments(before), collectFieldComments(after)];
  const kept = tags.filter(([line = ""]) => {
    const field = /^@(?:param|prop)\s+(?:\w+\.)?(\w+)/.exec(line)?.[1];
    return field === undefined
      ? !(isRedescribed && /^@returns?\b/.test(line))
      : old.get(field) === fresh.get(field);
  });
  if (!isRedescribed && kept.length === tags.length) return;
  if (others.length > 0) throw new UnpatchableError();

  const lines = [...(isRedescribed ? splitCommentBlocks(wanted).flat() : head), ...kept.flat()]
    .join("\n")
    .trim()
    .split("\n");
  const place = { ...span, pos: comment.pos, end: comment.end };
  if (lines.join("") === "") edits.remove(place);
  else
    edits.replace(
      place,
      lines.length === 1
        ? `/** ${lines.join("")} */`
        : ["/**", ...lines.map((line) => ` * ${line}`.trimEnd()), " */"].join("\n"),
    );
}

/** The lines of a comment: first those of its text, and then those of each tag. */
function splitCommentBlocks(comment: string): string[][] {
  const blocks: string[][] = [[]];
  const inside = comment.replace(/^\/\*\*|\s*\*\/$/g, "").trimStart();
  for (const line of inside === ""
    ? []
    : inside.split(/\r?\n/).map((each) => each.replace(/^\s*(\* ?)?/, ""))) {
    if (/^@\w/.test(line)) blocks.push([line]);
    else blocks.at(-1)?.push(line);
  }
  return blocks;
}

function collectFieldComments(node: Node, found = new Map<string, string>()): Map<string, string> {
  if (node.kind === SyntaxKind.ModelProperty && !found.has(node.id.sv))
    found.set(node.id.sv, getCommentText(node));
  // The fields of an output are no arguments.
  visitChildren(
    node,
    (child) =>
      void ("returnType" in node && child === node.returnType
        ? undefined
        : collectFieldComments(child, found)),
  );
  return found;
}
