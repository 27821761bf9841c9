import { escapeHtml } from "../../common/escape-html.js";
import { sanitizeText } from "../../common/sanitize-text.js";
import { pluralize } from "../../common/text.js";
import type { Inline } from "../prose/formatted-text.js";
import type { NestedDef, PageBlock, Row } from "../reference/page-model.js";
import { getPageUrl } from "./page-urls.js";
import { renderLinksDiagram } from "./record-links-diagram.js";

/** Escapes a name, and lets a long NSID wrap after its dots. */
export function renderBreakableName(name: string): string {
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
    if (span.kind === "code") return `<code>${renderBreakableName(span.text)}</code>`;
    const inner = renderInline(span.content);
    if (span.kind !== "link")
      return span.kind === "strong" ? `<strong>${inner}</strong>` : `<em>${inner}</em>`;
    return typeof span.to === "string"
      ? `<a href="${escapeHtml(span.to)}" rel="nofollow noreferrer">${inner}</a>`
      : `<a href="${escapeHtml(getPageUrl(span.to))}">${inner}</a>`;
  });
  return spans.join("");
}

/** @param level The level of the headings among the blocks. */
export function renderBlocksAsHtml(blocks: PageBlock[], level = 3): string {
  return blocks.map((block) => renderBlock(block, level)).join("\n");
}

function renderBlock(block: PageBlock, level = 3): string {
  switch (block.kind) {
    case "paragraph":
      return `<p>${renderInline(block.content)}</p>`;
    case "heading":
      return `<h${level}>${escapeHtml(block.text)}</h${level}>`;
    case "constraints":
      return renderConstraints(block.content);
    case "endpoint":
      return `<p class="endpoint"><b>${block.verb}</b> <code>${renderBreakableName(block.path)}</code></p>`;
    case "nested":
      return block.nested.map(renderNestedDef).join("");
    case "quote":
      return `<blockquote>${renderBlocksAsHtml(block.blocks)}</blockquote>`;
    case "list": {
      const tag = block.isOrdered ? "ol" : "ul";
      return `<${tag}>${block.items.map((item) => `<li>${renderBlocksAsHtml(item)}</li>`).join("")}</${tag}>`;
    }
    case "listing": {
      const text = block.text.trimEnd();
      return `<pre class="${block.language}" tabindex="0"><code>${block.language === "json" ? highlightJsonKeys(text) : escapeHtml(text)}</code></pre>`;
    }
    case "rows":
      return renderRows(block.rows);
    case "aside":
      return block.isBeside
        ? `<figure class="example"><figcaption>${escapeHtml(block.title)}</figcaption>${renderBlock(block.listing)}</figure>`
        : `<details class="example"><summary>${escapeHtml(block.title)}</summary>${renderBlock(block.listing)}</details>`;
    case "diagram":
      return renderLinksDiagram(block.links);
  }
}

const renderConstraints = (constraints: Inline[]): string =>
  constraints.length ? `<p class="limits">${renderInline(constraints)}</p>` : "";

const renderRows = (rows: Row[]): string =>
  `<dl class="rows">\n${rows.map(renderRow).join("\n")}\n</dl>`;

function renderRow({
  name,
  type,
  tags,
  description,
  constraints: constraints = [],
  notes = [],
  nested = [],
}: Row): string {
  const typeHtml = type ? ` <span class="type">${renderInline(type)}</span>` : "";
  const details = [
    renderBlocksAsHtml(description),
    renderConstraints(constraints),
    notes.length ? `<div class="notes">${renderBlocksAsHtml(notes)}</div>` : "",
    renderBlock({ kind: "nested", nested }),
  ];
  return `<div><dt>${renderInline([name])}${typeHtml}${renderTags(tags)}</dt><dd>${details.join("")}</dd></div>`;
}

function renderNestedDef({ link, rows, isOpen }: NestedDef): string {
  const title = [link && renderInline([link]), rows.length > 0 && pluralize(rows.length, "field")]
    .filter(Boolean)
    .join(" · ");
  return rows.length
    ? `<details class="nested"${isOpen ? " open" : ""}><summary>${title}</summary>${renderRows(rows)}</details>`
    : `<p class="nested">${title}</p>`;
}

function highlightJsonKeys(json: string): string {
  return sanitizeText(json)
    .replace(/[&<>]/g, escapeHtml)
    .replace(/^( +)("(?:[^"\\]|\\.)*"):/gm, "$1<b>$2</b>:");
}
