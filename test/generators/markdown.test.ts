import { Lexer, marked } from "marked";
import { expect, test } from "vitest";
import { generated, trialSets } from "../support/generated.js";

/** The anchors that GitHub gives the headings. */
function slugsOf(tokens) {
  const slugs = [];
  for (const heading of tokens.filter(({ type }) => type === "heading")) {
    const text = heading.tokens
      .map((token) => token.text)
      .join("")
      .trim();
    const base = text
      .toLowerCase()
      .replace(/[^\p{L}\p{M}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-");
    let slug = base;
    for (let repeat = 1; slugs.includes(slug); repeat++) slug = `${base}-${repeat}`;
    slugs.push(slug);
  }
  return slugs;
}

test.each(trialSets())(
  "the Markdown of %s has no HTML, image or dead link",
  async (_, { documents }) => {
    const files = await generated("markdown", documents);
    const parsed = new Map([...files].map(([path, text]) => [path, Lexer.lex(text)]));
    const slugs = new Map([...parsed].map(([path, tokens]) => [path, slugsOf(tokens)]));
    const problems = [];
    for (const [path, tokens] of parsed) {
      marked.walkTokens(tokens, ({ type, href, raw }) => {
        if (type === "html" || type === "image") problems.push(`${path}: ${raw}`);
        if (type !== "link" || /^(https?|mailto):/.test(href)) return;
        const [page, anchor] = href.split("#");
        if (!slugs.has(page) || (anchor && !slugs.get(page).includes(anchor)))
          problems.push(`${path}: ${href}`);
      });
    }
    expect(problems.slice(0, 10)).toEqual([]);
    for (const document of documents) {
      expect(files.get("llms.txt")).toContain(`(${document.id}.md)`);
      expect(
        JSON.parse(parsed.get(`${document.id}.md`).findLast(({ type }) => type === "code").text),
      ).toEqual(document);
    }
  },
);
