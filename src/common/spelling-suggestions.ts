import { distance } from "fastest-levenshtein";

const normalizeName = (name: string): string => name.toLowerCase().replace(/[-_ ]/g, "");

/** The name that a word most likely misspells, if any is close enough to suggest. */
export function findClosestName(word: string, names: Iterable<string>): string | undefined {
  const normalized = normalizeName(word);
  const maxEdits = getMaxEdits(normalized);
  let best: { name: string; edits: number } | undefined;
  for (const name of names) {
    const edits = countEdits(normalized, normalizeName(name));
    if (name !== word && edits <= maxEdits && edits < (best?.edits ?? Infinity))
      best = { name, edits };
  }
  return best?.name;
}

function getMaxEdits(word: string): number {
  if (word.length < 3) return 0;
  return word.length < 8 ? 1 : 2;
}

/** Levenshtein distance, except that swapping two letters counts as one edit. */
function countEdits(a: string, b: string): number {
  if (Math.abs(a.length - b.length) > 2) return Infinity;
  const edits = distance(a, b);
  const isSwap = edits === 2 && [...a].sort().join() === [...b].sort().join();
  return isSwap ? 1 : edits;
}

export function isOneEditApart(a: string, b: string): boolean {
  return countEdits(a, b) === 1;
}

/** Returns " Did you mean …?" to append to a message, or "" if no name is close. */
export function didYouMean(word: string, names: Iterable<string>): string {
  const suggestion = findClosestName(word, names);
  return suggestion === undefined ? "" : ` Did you mean ${suggestion}?`;
}
