import { SyntaxKind, type DocNode, type DocTag } from "@typespec/compiler/ast";

export interface DocCommentTag {
  name: string;
  /** The parameter or property that a `@param` or `@prop` tag names. */
  fieldName?: string;
  text: string;
}

export interface DocComment {
  text: string;
  tags: DocCommentTag[];
}

/**
 * TypeSpec cuts a comment at any `@`, which would turn "ask @pat.example.com" into "ask".
 * Here only an `@word` that starts a line is a tag, so a comment with an `@` is parsed again.
 */
export function parseDocComment(doc: DocNode, source: string): DocComment {
  if (doc.tags.length === 0)
    return { text: doc.content.map(({ text }) => text).join(""), tags: [] };

  const start = doc.pos + "/**".length;
  const end = doc.end - "*/".length;
  const tags = doc.tags.filter((tag) => {
    const startsLine = /(^|[\r\n][ \t]*\*?)[ \t]*$/.test(source.slice(start, tag.pos));
    return (
      startsLine &&
      tag.tagName.sv !== "" &&
      /^\s?$/.test(source.slice(tag.tagName.end, end).charAt(0))
    );
  });
  return {
    text: stripMarkup(source.slice(start, tags[0]?.pos ?? end)),
    tags: tags.map((node, index) => {
      const field = getFieldIdentifier(node);
      const body = source.slice((field ?? node.tagName).end, tags[index + 1]?.pos ?? end);
      const text = stripMarkup(field ? body.replace(/^[ \t]*-[ \t]/, "") : body);
      return { name: node.tagName.sv, fieldName: field?.sv, text };
    }),
  };
}

function getFieldIdentifier(tag: DocTag): { sv: string; end: number } | undefined {
  if (tag.kind === SyntaxKind.DocParamTag) return tag.paramName;
  return tag.kind === SyntaxKind.DocPropTag ? tag.propName : undefined;
}

/** Drops the stars that start lines, and undoes `\@`, the way the compiler does. */
function stripMarkup(raw: string): string {
  let isInFence = false;
  const lines = raw.split(/\r\n|\r|\n/).map((line, index) => {
    const margin = isInFence ? /^[ \t]*\*[ \t]?/ : /^[ \t]*\*[ \t]*/;
    return (index === 0 ? line : line.replace(margin, "")).replace(/```|`[^`]*`|\\@/g, (match) => {
      if (match === "```") isInFence = !isInFence;
      return match === "\\@" ? "@" : match;
    });
  });
  return lines.join("\n").trim();
}
