// Puts the top-level pages and docs/ beside the built page, so that its Docs link works wherever it is served.
import { Marked } from "marked";
import { readdirSync, readFileSync } from "node:fs";

const ROOT = new URL("../", import.meta.url);
const STYLE = `:root { color-scheme: light dark }
body { max-width: 56rem; margin: auto; padding: 1rem; font: 16px/1.55 system-ui, sans-serif }
pre, table { display: block; overflow: auto } pre { padding: 0.75rem; background: #8881 }
table { border-collapse: collapse } td, th { padding: 0.3rem 0.6rem; border: 1px solid #8884; text-align: left }
img { max-width: 100% }`;

const besideThePage = (href) =>
  href
    .replace(/^docs\//, "")
    .replace(/^\.\.\/README\.md/, "index.md")
    .replace(/\.md(?=#|$)/, ".html");

const markdown = new Marked({
  walkTokens(token) {
    if (token.href && !token.href.startsWith("https:")) token.href = besideThePage(token.href);
  },
  renderer: {
    heading({ text, tokens, depth }) {
      const id = text
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-");
      return `<h${depth} id="${id}">${this.parser.parseInline(tokens)}</h${depth}>`;
    },
    link({ href, tokens }) {
      const leadsIntoTheSource = href.includes("/") && !href.startsWith("https:");
      return leadsIntoTheSource && this.parser.parseInline(tokens);
    },
  },
});

const pageOf = (text) => `<!doctype html><html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
<title>${/^# (.*)/.exec(text)[1]}</title><style>${STYLE}</style>
<nav><a href="index.html">Contents</a> · <a href="../index.html">Playground</a></nav>
<main>${markdown.parse(text)}</main></html>`;

export const manual = {
  name: "manual",
  generateBundle() {
    const paths = readdirSync(new URL("docs", ROOT)).map((name) => `docs/${name}`);
    for (const path of ["README.md", "CONTRIBUTING.md", "SECURITY.md", ...paths]) {
      const content = readFileSync(new URL(path, ROOT));
      this.emitFile({
        type: "asset",
        fileName: `docs/${path === "README.md" ? "index.html" : besideThePage(path)}`,
        source: path.endsWith(".md") ? pageOf(String(content)) : content,
      });
    }
  },
};
