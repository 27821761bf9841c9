import { SyntaxKind, visitChildren, type Node } from "@typespec/compiler/ast";
import type { Versions } from "./node-helpers.js";
import { getDedentedText } from "./print-before-and-after.js";
import { getSpan, startsLine, UnpatchableError, type SourceEdits } from "./source-edits.js";

export const getCommentText = (node: Node): string => getDedentedText(node.docs?.[0]);

/**
 * Updates a declaration's description. Tags are kept, unless their field is removed or its
 * description changes.
 */
export function patchDocComment(edits: SourceEdits, { before, after, source }: Versions): void {
  const [comment, ...otherComments] = source.docs ?? [];
  const span = getSpan(source);
  const newComment = getCommentText(after);
  const hasChanged = getCommentText(before) !== newComment;
  if (!comment) {
    const gap = startsLine(span) ? "\n" : " ";
    if (hasChanged && newComment) edits.insert(span, span.pos, newComment + gap);
    return;
  }

  const [oldText = [], ...tags] = splitCommentBlocks(
    span.file.text.slice(comment.pos, comment.end),
  );
  const oldFieldComments = collectFieldComments(before);
  const newFieldComments = collectFieldComments(after);
  const keptTags = tags.filter(([line = ""]) => {
    const field = /^@(?:param|prop)\s+(?:\w+\.)?(\w+)/.exec(line)?.[1];
    if (field !== undefined) return oldFieldComments.get(field) === newFieldComments.get(field);
    return !(hasChanged && /^@returns?\b/.test(line));
  });
  if (!hasChanged && keptTags.length === tags.length) return;
  if (otherComments.length > 0) throw new UnpatchableError();

  const textLines = hasChanged ? splitCommentBlocks(newComment).flat() : oldText;
  const content = [...textLines, ...keptTags.flat()].join("\n").trim();
  const commentSpan = { ...span, pos: comment.pos, end: comment.end };
  if (content === "") edits.remove(commentSpan);
  else edits.replace(commentSpan, formatComment(content));
}

function formatComment(content: string): string {
  const lines = content.split("\n");
  if (lines.length === 1) return `/** ${content} */`;
  return ["/**", ...lines.map((line) => ` * ${line}`.trimEnd()), " */"].join("\n");
}

/** Splits a comment into blocks of lines: first its text, and then one for each tag. */
function splitCommentBlocks(comment: string): string[][] {
  const blocks: string[][] = [[]];
  const inside = comment.replace(/^\/\*\*|\s*\*\/$/g, "").trimStart();
  if (inside === "") return blocks;
  for (const rawLine of inside.split(/\r?\n/)) {
    const line = rawLine.replace(/^\s*(\* ?)?/, "");
    if (/^@\w/.test(line)) blocks.push([line]);
    else blocks.at(-1)?.push(line);
  }
  return blocks;
}

function collectFieldComments(node: Node, found = new Map<string, string>()): Map<string, string> {
  if (node.kind === SyntaxKind.ModelProperty && !found.has(node.id.sv))
    found.set(node.id.sv, getCommentText(node));
  visitChildren(node, (child) => {
    // An output's fields are not arguments, so no tag names them.
    const isOutput = "returnType" in node && child === node.returnType;
    if (!isOutput) collectFieldComments(child, found);
  });
  return found;
}
