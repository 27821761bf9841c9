const reversed = (value) => {
  if (Array.isArray(value)) return value.map(reversed);
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(
    Object.entries(value)
      .reverse()
      .map(([key, child]) => [key, reversed(child)]),
  );
};
const spaced = (document) => JSON.stringify(document, null, 2);

/** Puts each list of plain values on one line, as Prettier does. */
export const withShortLists = (text) =>
  text.replace(
    /\[\n((?:[ \t]*(?:"(?:[^"\\\n]|\\.)*"|-?\d+),?\n)+)[ \t]*\]/g,
    (_, lines) =>
      `[${lines
        .trim()
        .split(/\n[ \t]*/)
        .join(" ")}]`,
  );

/** Serialisers for the JSON formatting styles that real projects use. */
export const STYLES = {
  spaces: (document) => `${spaced(document)}\n`,
  tabs: (document) => withShortLists(JSON.stringify(document, null, "\t")),
  crlf: (document) => `\uFEFF${JSON.stringify(document, null, 4)}\n`.replaceAll("\n", "\r\n"),
  reordered: (document) => withShortLists(spaced(reversed(document))),
  minified: (document) => JSON.stringify(document),
};

/** The number of lines that differ, or Infinity if the texts have different line counts. */
export function changedLines(before, after) {
  const [old, fresh] = [before.split("\n"), after.split("\n")];
  return old.length === fresh.length
    ? old.filter((line, index) => line !== fresh[index]).length
    : Infinity;
}
