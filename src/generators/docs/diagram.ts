import type { RecordLink } from "../../data/links/record-links.js";
import { prefixesOf } from "../../lexicon/refs.js";
import { LINKS_LEGEND } from "../reference/model.js";
import { escapeHtml, getPageUrl } from "./escaping.js";

/** In pixels. The text is monospaced, so that its width is known. */
const [LETTER, LINE, PADDING, GAP, SPAN] = [7.3, 24, 12, 14, 90];
const MAX_DRAWN_LINKS = 60;
const ANY_RECORD = "any record";

interface Box {
  label: string;
  /** Undefined if it has no page. */
  href?: string;
  top: number;
  fields: Map<string, number>;
}

const truncate = (text: string): string => (text.length > 40 ? `${text.slice(0, 39)}…` : text);
const getBottom = ({ top, fields }: Box): number => top + LINE * (fields.size + 1);
const maxOrZero = (numbers: number[]): number =>
  numbers.reduce((most, each) => Math.max(most, each), 0);

/**
 * Records and their fields on the left, with a line from each field to what it leads to on the right.
 * Where that does not fit, it is a list.
 */
export function renderLinksDiagram(all: RecordLink[]): string {
  const links = all.slice(0, MAX_DRAWN_LINKS);
  const rest =
    all.length > MAX_DRAWN_LINKS
      ? `<p class="lead">And ${all.length - MAX_DRAWN_LINKS} more, each on its record's page.</p>`
      : "";
  const shared = prefixesOf(links[0]?.from ?? "").findLast(
    (prefix) => prefix.includes(".") && links.every(({ from }) => from.startsWith(`${prefix}.`)),
  );
  const boxFor = (nsid: string | undefined, hasPage: boolean): Box => ({
    label:
      (shared && nsid?.startsWith(`${shared}.`) ? nsid.slice(shared.length + 1) : nsid) ??
      ANY_RECORD,
    href: nsid && hasPage ? getPageUrl({ nsid }) : undefined,
    top: 0,
    fields: new Map(),
  });
  const sources = new Map(links.map(({ from }) => [from, boxFor(from, true)]));
  const targets = new Map(links.map(({ to, isFound }) => [to, boxFor(to, isFound)]));
  const lines = links.flatMap((link): Line[] => {
    const [source, target] = [sources.get(link.from), targets.get(link.to)];
    source?.fields.set(link.field, source.fields.get(link.field) ?? source.fields.size);
    return source && target ? [{ ...link, source, target }] : [];
  });
  const items = lines.map(
    ({ source, target, field, isGuess }) =>
      `<li><code>${renderBoxTitle(source)}</code> <span>${escapeHtml(field)}</span> → <code>${renderBoxTitle(target)}</code>${isGuess ? " <small>(a guess)</small>" : ""}</li>`,
  );
  const legend = links.some(({ isGuess }) => isGuess)
    ? `<figcaption>${LINKS_LEGEND}</figcaption>`
    : "";
  return `<figure class="links">${renderSvg([...sources.values()], [...targets.values()], lines)}<ul>${items.join("")}</ul>${legend}</figure>${rest}`;
}

interface Line extends RecordLink {
  source: Box;
  target: Box;
}

const renderBoxTitle = ({ label, href }: Box, text = escapeHtml(label)): string =>
  href ? `<a href="${href}">${text}</a>` : text;
const getStartY = ({ source, field }: Line): number =>
  source.top + LINE * ((source.fields.get(field) ?? 0) + 1.5);

function renderSvg(sources: Box[], targets: Box[], lines: Line[]): string {
  stackVertically(sources, GAP);
  // Each target is level with the fields that lead to it, unless the one above is in the way.
  const counts = new Map<Box, number>();
  for (const { target } of lines) counts.set(target, (counts.get(target) ?? 0) + 1);
  for (const line of lines)
    line.target.top += (getStartY(line) - LINE / 2) / (counts.get(line.target) ?? 1);
  stackVertically(
    targets.sort((a, b) => a.top - b.top),
    GAP / 2,
  );

  const [left, right] = [getColumnWidth(sources), getColumnWidth(targets)];
  const paths = lines.map((line) => {
    const [start, end] = [getStartY(line), line.target.top + LINE / 2];
    const [middle, tip] = [left + SPAN / 2, left + SPAN];
    const curve = `<path${line.isGuess ? ' class="guess"' : ""} d="M${left} ${start}C${middle} ${start} ${middle} ${end} ${tip - 6} ${end}"/>`;
    return `${curve}<path class="tip" d="M${tip} ${end}l-7 -4v8z"/>`;
  });
  const boxes = [
    ...sources.map((box) => renderBox(box, 0, left)),
    ...targets.map((box) => renderBox(box, left + SPAN, right)),
  ];
  const [width, height] = [
    left + SPAN + right + 2,
    maxOrZero([...sources, ...targets].map(getBottom)) + 2,
  ];
  const inWords = lines
    .map(
      ({ from, field, to, isGuess }) =>
        `${field} of ${from} ${isGuess ? "probably " : ""}leads to ${to ?? ANY_RECORD}`,
    )
    .join("; ");
  return `<svg width="${width}" height="${height}" viewBox="-1 -1 ${width} ${height}" role="group" aria-label="${escapeHtml(inWords)}">
${[...paths, ...boxes].join("\n")}
</svg>`;
}

function stackVertically(boxes: Box[], gap: number): void {
  let free = 0;
  for (const box of boxes) {
    box.top = Math.max(Math.round(box.top), free);
    free = getBottom(box) + gap;
  }
}

function getColumnWidth(boxes: Box[]): number {
  const texts = boxes.flatMap(({ label, fields }) => [label, ...[...fields.keys()].map(truncate)]);
  return Math.ceil(maxOrZero(texts.map(({ length }) => length)) * LETTER) + 2 * PADDING;
}

function renderBox(box: Box, x: number, width: number): string {
  const { label, top, fields } = box;
  const text = (words: string, row: number): string =>
    `<text x="${x + PADDING}" y="${top + LINE * row + 16}">${escapeHtml(words)}</text>`;
  const rows = [...fields.keys()].map((field, row) => text(truncate(field), row + 1));
  return `<rect x="${x}" y="${top}" width="${width}" height="${getBottom(box) - top}" rx="6"/>${renderBoxTitle(box, text(label, 0))}${rows.join("")}`;
}
