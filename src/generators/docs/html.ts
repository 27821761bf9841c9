import { count } from "../../common/text.js";
import { tamed, type Inline } from "../prose/model.js";
import type { Nested, Passage, Row } from "../reference/model.js";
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

/** @param level That of its headings. */
export function passagesHtml(passages: Passage[], level = 3): string {
  return passages.map((passage) => passageHtml(passage, level)).join("\n");
}

function passageHtml(passage: Passage, level = 3): string {
  switch (passage.kind) {
    case "paragraph":
      return `<p>${inlineHtml(passage.content)}</p>`;
    case "heading":
      return `<h${level}>${escapeHtml(passage.text)}</h${level}>`;
    case "limits":
      return limitsHtml(passage.content);
    case "endpoint":
      return `<p class="endpoint"><b>${passage.verb}</b> <code>${breakable(passage.path)}</code></p>`;
    case "nested":
      return passage.nested.map(nestedHtml).join("");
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
      return rowsHtml(passage.rows);
    case "aside":
      return passage.isBeside
        ? `<figure class="example"><figcaption>${escapeHtml(passage.title)}</figcaption>${passageHtml(passage.listing)}</figure>`
        : `<details class="example"><summary>${escapeHtml(passage.title)}</summary>${passageHtml(passage.listing)}</details>`;
    case "diagram":
      return diagramHtml(passage.links);
  }
}

const limitsHtml = (limits: Inline[]): string =>
  limits.length ? `<p class="limits">${inlineHtml(limits)}</p>` : "";

const rowsHtml = (rows: Row[]): string =>
  `<dl class="rows">\n${rows.map(rowHtml).join("\n")}\n</dl>`;

function rowHtml({ name, type, tags, about, limits = [], notes = [], nested = [] }: Row): string {
  const typed = type ? ` <span class="type">${inlineHtml(type)}</span>` : "";
  const details = [
    passagesHtml(about),
    limitsHtml(limits),
    notes.length ? `<div class="notes">${passagesHtml(notes)}</div>` : "",
    passageHtml({ kind: "nested", nested }),
  ];
  return `<div><dt>${inlineHtml([name])}${typed}${tagsHtml(tags)}</dt><dd>${details.join("")}</dd></div>`;
}

function nestedHtml({ link, rows, isOpen }: Nested): string {
  const title = [link && inlineHtml([link]), rows.length > 0 && count(rows.length, "field")]
    .filter(Boolean)
    .join(" · ");
  return rows.length
    ? `<details class="nested"${isOpen ? " open" : ""}><summary>${title}</summary>${rowsHtml(rows)}</details>`
    : `<p class="nested">${title}</p>`;
}

/** Marks the keys. */
function highlighted(json: string): string {
  return tamed(json)
    .replace(/[&<>]/g, escapeHtml)
    .replace(/^( +)("(?:[^"\\]|\\.)*"):/gm, "$1<b>$2</b>:");
}
