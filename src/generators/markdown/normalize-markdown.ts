import { Marked } from "marked";
import { minifyJson } from "../../common/json.js";

const renderer = new Marked({
  renderer: {
    code: ({ lang, text }) => `<pre>${lang} ${lang === "json" ? minifyJson(text) : text}</pre>`,
    // A link definition renders as nothing, and is a common way to write a comment.
    def: ({ tag, href, title }) => JSON.stringify([tag, href, title]),
  },
});

/**
 * Removes layout, so that a page compares equal after a formatter has run on it. MDX allows no
 * comment that would make formatters skip the page.
 */
export function normalizeMarkdown(text: string): string {
  return renderer.parse(text, { async: false }).replace(/\s+/g, " ");
}
