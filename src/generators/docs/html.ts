import { count } from "../../common/text.js";
import { sanitizeText, type Inline } from "../prose/model.js";
import type { NestedDef, PageBlock, Row } from "../reference/model.js";
import { renderLinksDiagram } from "./diagram.js";
import { escapeHtml, getPageUrl } from "./escaping.js";

/** Lets a long NSID break after its dots. */
export function breakable(name: string): string {
  return name
    .split(/(?<=\.)|(?=#)/)
    .map(escapeHtml)
    .join("<wbr>");
}

export function renderTags(tags: string[]): string {
  return tags
    .map((tag) => ` <span class="tag ${escapeHtml(tag)}">${escapeHtml(tag)}</span>`)
    .join("");
}

function renderInline(content: Inline[]): string {
  const spans = content.map((span) => {
    if (typeof span === "string") return escapeHtml(span);
    if (span.kind === "code") return `<code>${breakable(span.text)}</code>`;
    const inner = renderInline(span.content);
    if (span.kind !== "link")
      return span.kind === "strong" ? `<strong>${inner}</strong>` : `<em>${inner}</em>`;
    return typeof span.to === "string"
      ? `<a href="${escapeHtml(span.to)}" rel="nofollow noreferrer">${inner}</a>`
      : `<a href="${escapeHtml(getPageUrl(span.to))}">${inner}</a>`;
  });
  return spans.join("");
}

/** @param level That of its headings. */
export function passagesHtml(passages: PageBlock[], level = 3): string {
  return passages.map((passage) => renderBlock(passage, level)).join("\n");
}

function renderBlock(passage: PageBlock, level = 3): string {
  switch (passage.kind) {
    case "paragraph":
      return `<p>${renderInline(passage.content)}</p>`;
    case "heading":
      return `<h${level}>${escapeHtml(passage.text)}</h${level}>`;
    case "limits":
      return renderConstraints(passage.content);
    case "endpoint":
      return `<p class="endpoint"><b>${passage.verb}</b> <code>${breakable(passage.path)}</code></p>`;
    case "nested":
      return passage.nested.map(renderNestedDef).join("");
    case "quote":
      return `<blockquote>${passagesHtml(passage.blocks)}</blockquote>`;
    case "list": {
      const tag = passage.isOrdered ? "ol" : "ul";
      return `<${tag}>${passage.items.map((item) => `<li>${passagesHtml(item)}</li>`).join("")}</${tag}>`;
    }
    case "listing": {
      const text = passage.text.trimEnd();
      return `<pre class="${passage.language}" tabindex="0"><code>${passage.language === "json" ? highlightJsonKeys(text) : escapeHtml(text)}</code></pre>`;
    }
    case "rows":
      return renderRows(passage.rows);
    case "aside":
      return passage.isBeside
        ? `<figure class="example"><figcaption>${escapeHtml(passage.title)}</figcaption>${renderBlock(passage.listing)}</figure>`
        : `<details class="example"><summary>${escapeHtml(passage.title)}</summary>${renderBlock(passage.listing)}</details>`;
    case "diagram":
      return renderLinksDiagram(passage.links);
  }
}

const renderConstraints = (limits: Inline[]): string =>
  limits.length ? `<p class="limits">${renderInline(limits)}</p>` : "";

const renderRows = (rows: Row[]): string =>
  `<dl class="rows">\n${rows.map(renderRow).join("\n")}\n</dl>`;

function renderRow({ name, type, tags, description: about, constraints: limits = [], notes = [], nested = [] }: Row): string {
  const typed = type ? ` <span class="type">${renderInline(type)}</span>` : "";
  const details = [
    passagesHtml(about),
    renderConstraints(limits),
    notes.length ? `<div class="notes">${passagesHtml(notes)}</div>` : "",
    renderBlock({ kind: "nested", nested }),
  ];
  return `<div><dt>${renderInline([name])}${typed}${renderTags(tags)}</dt><dd>${details.join("")}</dd></div>`;
}

function renderNestedDef({ link, rows, isOpen }: NestedDef): string {
  const title = [link && renderInline([link]), rows.length > 0 && count(rows.length, "field")]
    .filter(Boolean)
    .join(" · ");
  return rows.length
    ? `<details class="nested"${isOpen ? " open" : ""}><summary>${title}</summary>${renderRows(rows)}</details>`
    : `<p class="nested">${title}</p>`;
}

/** Marks the keys. */
function highlightJsonKeys(json: string): string {
  return sanitizeText(json)
    .replace(/[&<>]/g, escapeHtml)
    .replace(/^( +)("(?:[^"\\]|\\.)*"):/gm, "$1<b>$2</b>:");
}
