import { escapeHtml } from "../../common/escape-html.js";
import type { RecordLink } from "../../data/links/record-links.js";
import { getNsidPrefixes } from "../../lexicon/refs.js";
import { LINKS_LEGEND } from "../reference/page-model.js";
import { getPageUrl } from "./page-urls.js";

/** Sizes in pixels. The font is monospaced, so the width of text can be calculated. */
const CHAR_WIDTH = 7.3;
const ROW_HEIGHT = 24;
const PADDING = 12;
const BOX_GAP = 14;
const COLUMN_GAP = 90;

const MAX_DRAWN_LINKS = 60;
const ANY_RECORD = "any record";

interface Box {
  label: string;
  /** Undefined if the record has no page. */
  href?: string;
  top: number;
  fields: Map<string, number>;
}

const truncate = (text: string): string => (text.length > 40 ? `${text.slice(0, 39)}…` : text);
const getBottom = ({ top, fields }: Box): number => top + ROW_HEIGHT * (fields.size + 1);
const maxOrZero = (numbers: number[]): number =>
  numbers.reduce((max, each) => Math.max(max, each), 0);

/**
 * Draws records and their fields on the left, with an arrow from each field to its target on the
 * right. The same links are also rendered as a list, for screens where the drawing does not fit.
 */
export function renderLinksDiagram(allLinks: RecordLink[]): string {
  const links = allLinks.slice(0, MAX_DRAWN_LINKS);
  const overflowNote =
    allLinks.length > MAX_DRAWN_LINKS
      ? `<p class="lead">And ${allLinks.length - MAX_DRAWN_LINKS} more, each on its record's page.</p>`
      : "";
  const commonPrefix = getNsidPrefixes(links[0]?.from ?? "").findLast(
    (prefix) => prefix.includes(".") && links.every(({ from }) => from.startsWith(`${prefix}.`)),
  );
  const createBox = (nsid: string | undefined, hasPage: boolean): Box => ({
    label:
      (commonPrefix && nsid?.startsWith(`${commonPrefix}.`)
        ? nsid.slice(commonPrefix.length + 1)
        : nsid) ?? ANY_RECORD,
    href: nsid && hasPage ? getPageUrl({ nsid }) : undefined,
    top: 0,
    fields: new Map(),
  });
  const sources = new Map(links.map(({ from }) => [from, createBox(from, true)]));
  const targets = new Map(links.map(({ to, isFound }) => [to, createBox(to, isFound)]));
  const arrows = links.flatMap((link): Arrow[] => {
    const source = sources.get(link.from);
    const target = targets.get(link.to);
    source?.fields.set(link.field, source.fields.get(link.field) ?? source.fields.size);
    return source && target ? [{ ...link, source, target }] : [];
  });
  const items = arrows.map(
    ({ source, target, field, isGuess }) =>
      `<li><code>${renderBoxTitle(source)}</code> <span>${escapeHtml(field)}</span> → <code>${renderBoxTitle(target)}</code>${isGuess ? " <small>(a guess)</small>" : ""}</li>`,
  );
  const legend = links.some(({ isGuess }) => isGuess)
    ? `<figcaption>${LINKS_LEGEND}</figcaption>`
    : "";
  return `<figure class="links">${renderSvg([...sources.values()], [...targets.values()], arrows)}<ul>${items.join("")}</ul>${legend}</figure>${overflowNote}`;
}

interface Arrow extends RecordLink {
  source: Box;
  target: Box;
}

const renderBoxTitle = ({ label, href }: Box, text = escapeHtml(label)): string =>
  href ? `<a href="${href}">${text}</a>` : text;
const getStartY = ({ source, field }: Arrow): number =>
  source.top + ROW_HEIGHT * ((source.fields.get(field) ?? 0) + 1.5);

function renderSvg(sources: Box[], targets: Box[], arrows: Arrow[]): string {
  stackVertically(sources, BOX_GAP);
  // Align each target with the fields that point to it, unless the box above is in the way.
  const counts = new Map<Box, number>();
  for (const { target } of arrows) counts.set(target, (counts.get(target) ?? 0) + 1);
  for (const arrow of arrows)
    arrow.target.top += (getStartY(arrow) - ROW_HEIGHT / 2) / (counts.get(arrow.target) ?? 1);
  stackVertically(
    targets.sort((a, b) => a.top - b.top),
    BOX_GAP / 2,
  );

  const leftWidth = getColumnWidth(sources);
  const rightWidth = getColumnWidth(targets);
  const paths = arrows.map((arrow) => {
    const startY = getStartY(arrow);
    const endY = arrow.target.top + ROW_HEIGHT / 2;
    const middleX = leftWidth + COLUMN_GAP / 2;
    const tipX = leftWidth + COLUMN_GAP;
    const curve = `<path${arrow.isGuess ? ' class="guess"' : ""} d="M${leftWidth} ${startY}C${middleX} ${startY} ${middleX} ${endY} ${tipX - 6} ${endY}"/>`;
    return `${curve}<path class="tip" d="M${tipX} ${endY}l-7 -4v8z"/>`;
  });
  const boxes = [
    ...sources.map((box) => renderBox(box, 0, leftWidth)),
    ...targets.map((box) => renderBox(box, leftWidth + COLUMN_GAP, rightWidth)),
  ];
  const width = leftWidth + COLUMN_GAP + rightWidth + 2;
  const height = maxOrZero([...sources, ...targets].map(getBottom)) + 2;
  const altText = arrows
    .map(
      ({ from, field, to, isGuess }) =>
        `${field} of ${from} ${isGuess ? "probably " : ""}leads to ${to ?? ANY_RECORD}`,
    )
    .join("; ");
  return `<svg width="${width}" height="${height}" viewBox="-1 -1 ${width} ${height}" role="group" aria-label="${escapeHtml(altText)}">
${[...paths, ...boxes].join("\n")}
</svg>`;
}

function stackVertically(boxes: Box[], gap: number): void {
  let nextTop = 0;
  for (const box of boxes) {
    box.top = Math.max(Math.round(box.top), nextTop);
    nextTop = getBottom(box) + gap;
  }
}

function getColumnWidth(boxes: Box[]): number {
  const texts = boxes.flatMap(({ label, fields }) => [label, ...[...fields.keys()].map(truncate)]);
  return Math.ceil(maxOrZero(texts.map(({ length }) => length)) * CHAR_WIDTH) + 2 * PADDING;
}

function renderBox(box: Box, x: number, width: number): string {
  const { label, top, fields } = box;
  const renderText = (words: string, row: number): string =>
    `<text x="${x + PADDING}" y="${top + ROW_HEIGHT * row + 16}">${escapeHtml(words)}</text>`;
  const rows = [...fields.keys()].map((field, row) => renderText(truncate(field), row + 1));
  return `<rect x="${x}" y="${top}" width="${width}" height="${getBottom(box) - top}" rx="6"/>${renderBoxTitle(box, renderText(label, 0))}${rows.join("")}`;
}
