import { Marked } from "marked";
import { withoutLayout } from "../../common/json.js";

const renderer = new Marked({
  renderer: {
    code: ({ lang, text }) => `<pre>${lang} ${lang === "json" ? withoutLayout(text) : text}</pre>`,
    // A link definition renders as nothing, and is a common way to write a comment.
    def: ({ raw }) => raw,
  },
});

/** What a page says, whichever formatter laid it out. MDX allows no comment that would keep one away. */
export function normalizeMarkdown(text: string): string {
  return renderer.parse(text, { async: false }).replace(/\s+/g, " ");
}
