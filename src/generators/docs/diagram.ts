import { LINKS_LEGEND, type RecordLink } from "../reference/record-links.js";
import { escapeHtml, hrefOf } from "./escaping.js";

/** In pixels. The text is monospaced, so that its width is known. */
const [LETTER, LINE, PADDING, GAP, SPAN] = [7.3, 24, 12, 14, 90];
const ANY_RECORD = "any record";

interface Box {
  name: string;
  top: number;
  fields: string[];
}

const clipped = (text: string): string => (text.length > 40 ? `${text.slice(0, 39)}…` : text);

/** Records and their fields on the left, with a line from each field to what it leads to on the right. */
export function diagramHtml(links: RecordLink[]): string {
  const sources = stackSources(links);
  const heightOf = ({ from, field }: RecordLink): number => {
    const { top = 0, fields = [] } = sources.find(({ name }) => name === from) ?? {};
    return top + LINE * (fields.indexOf(field) + 1.5);
  };
  const targets = placeTargets(links, heightOf);
  const [left, right] = [widthOf(sources), widthOf(targets)];

  const lines = links.map((link) => {
    const [start, end] = [
      heightOf(link),
      (targets.find(({ name }) => name === (link.to ?? ANY_RECORD))?.top ?? 0) + LINE / 2,
    ];
    const [middle, tip] = [left + SPAN / 2, left + SPAN];
    const curve = `<path${link.isGuess ? ' class="guess"' : ""} d="M${left} ${start}C${middle} ${start} ${middle} ${end} ${tip - 6} ${end}"/>`;
    return `${curve}<path class="tip" d="M${tip} ${end}l-7 -4v8z"/>`;
  });
  const boxes = [
    ...sources.map((box) => boxSvg(box, 0, left)),
    ...targets.map((box) => boxSvg(box, left + SPAN, right)),
  ];
  const [width, height] = [
    left + SPAN + right + 2,
    Math.max(...[...sources, ...targets].map(bottomOf)) + 2,
  ];
  const inWords = links
    .map(({ from, field, to }) => `${field} of ${from} leads to ${to ?? ANY_RECORD}`)
    .join("; ");
  return `<figure><div class="drawing" tabindex="0"><svg width="${width}" height="${height}" viewBox="-1 -1 ${width} ${height}" role="group" aria-label="${escapeHtml(inWords)}">
${[...lines, ...boxes].join("\n")}
</svg></div>${links.some(({ isGuess }) => isGuess) ? `<figcaption>${LINKS_LEGEND}</figcaption>` : ""}</figure>`;
}

const bottomOf = ({ top, fields }: Box): number => top + LINE * (fields.length + 1);

function widthOf(boxes: Box[]): number {
  const lengths = boxes
    .flatMap(({ name, fields }) => [name, ...fields.map(clipped)])
    .map(({ length }) => length);
  return Math.ceil(Math.max(...lengths) * LETTER) + 2 * PADDING;
}

function stackSources(links: RecordLink[]): Box[] {
  const boxes: Box[] = [];
  for (const name of new Set(links.map(({ from }) => from))) {
    const above = boxes.at(-1);
    const fields = new Set(links.filter(({ from }) => from === name).map(({ field }) => field));
    boxes.push({ name, fields: [...fields], top: above ? bottomOf(above) + GAP : 0 });
  }
  return boxes;
}

/** Each is level with the fields that lead to it, unless the one above is in the way. */
function placeTargets(links: RecordLink[], heightOf: (link: RecordLink) => number): Box[] {
  const boxes = [...new Set(links.map(({ to }) => to))].map((target): Box => {
    const heights = links.filter(({ to }) => to === target).map(heightOf);
    const mean = heights.reduce((sum, each) => sum + each) / heights.length;
    return { name: target ?? ANY_RECORD, fields: [], top: Math.round(mean - LINE / 2) };
  });
  let free = 0;
  for (const box of boxes.sort((a, b) => a.top - b.top)) {
    box.top = Math.max(box.top, free);
    free = bottomOf(box) + GAP / 2;
  }
  return boxes;
}

function boxSvg(box: Box, x: number, width: number): string {
  const { name, top, fields } = box;
  const text = (words: string, row: number): string =>
    `<text x="${x + PADDING}" y="${top + LINE * row + 16}">${escapeHtml(words)}</text>`;
  const title =
    name === ANY_RECORD
      ? text(name, 0)
      : `<a href="${hrefOf({ nsid: name })}">${text(name, 0)}</a>`;
  const rows = fields.map((field, row) => text(clipped(field), row + 1));
  return `<rect x="${x}" y="${top}" width="${width}" height="${bottomOf(box) - top}" rx="6"/>${title}${rows.join("")}`;
}
