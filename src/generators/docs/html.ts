import { tamed, type Inline } from "../prose/model.js";
import type { Passage, Row } from "../reference/model.js";
import { diagramHtml } from "./diagram.js";
import { escapeHtml, hrefOf } from "./escaping.js";

/** Lets a long NSID break after its dots. */
export function breakable(name: string): string {
  return name
    .split(/(?<=\.)|(?=#)/)
    .map(escapeHtml)
    .join("<wbr>");
}

export function tagsHtml(tags: string[]): string {
  return tags
    .map((tag) => ` <span class="tag ${escapeHtml(tag)}">${escapeHtml(tag)}</span>`)
    .join("");
}

function inlineHtml(content: Inline[]): string {
  const spans = content.map((span) => {
    if (typeof span === "string") return escapeHtml(span);
    if (span.kind === "code") return `<code>${breakable(span.text)}</code>`;
    const inner = inlineHtml(span.content);
    if (span.kind !== "link")
      return span.kind === "strong" ? `<strong>${inner}</strong>` : `<em>${inner}</em>`;
    return typeof span.to === "string"
      ? `<a href="${escapeHtml(span.to)}" rel="nofollow noreferrer">${inner}</a>`
      : `<a href="${escapeHtml(hrefOf(span.to))}">${inner}</a>`;
  });
  return spans.join("");
}

export function passagesHtml(passages: Passage[]): string {
  return passages.map(passageHtml).join("\n");
}

function passageHtml(passage: Passage): string {
  switch (passage.kind) {
    case "paragraph":
      return `<p>${inlineHtml(passage.content)}</p>`;
    case "heading":
      return `<h3>${escapeHtml(passage.text)}</h3>`;
    case "quote":
      return `<blockquote>${passagesHtml(passage.blocks)}</blockquote>`;
    case "list": {
      const tag = passage.isOrdered ? "ol" : "ul";
      return `<${tag}>${passage.items.map((item) => `<li>${passagesHtml(item)}</li>`).join("")}</${tag}>`;
    }
    case "listing": {
      const text = passage.text.trimEnd();
      return `<pre class="${passage.language}" tabindex="0"><code>${passage.language === "json" ? highlighted(text) : escapeHtml(text)}</code></pre>`;
    }
    case "rows":
      return `<dl class="rows">\n${passage.rows.map(rowHtml).join("\n")}\n</dl>`;
    case "aside":
      return `<details${passage.isOpen ? " open" : ""}><summary>${escapeHtml(passage.title)}</summary>${passageHtml(passage.listing)}</details>`;
    case "diagram":
      return diagramHtml(passage.links);
  }
}

function rowHtml({ name, type, tags, about }: Row): string {
  const typed = type ? ` <span class="type">${inlineHtml(type)}</span>` : "";
  return `<div><dt>${inlineHtml([name])}${typed}${tagsHtml(tags)}</dt><dd>${passagesHtml(about)}</dd></div>`;
}

/** Marks the keys. */
function highlighted(json: string): string {
  return tamed(json)
    .replace(/[&<>]/g, escapeHtml)
    .replace(/^( +)("(?:[^"\\]|\\.)*"):/gm, "$1<b>$2</b>:");
}
