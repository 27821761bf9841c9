import { distance } from "fastest-levenshtein";

const plain = (name: string): string => name.toLowerCase().replace(/[-_ ]/g, "");

/** The name that a word most likely misspells, if any is close enough to suggest. */
export function nearMiss(word: string, names: Iterable<string>): string | undefined {
  const written = plain(word);
  const allowed = written.length < 3 ? 0 : written.length < 8 ? 1 : 2;
  let best: { name: string; edits: number } | undefined;
  for (const name of names) {
    const edits = editsBetween(written, plain(name));
    if (name !== word && edits <= allowed && edits < (best?.edits ?? Infinity))
      best = { name, edits };
  }
  return best?.name;
}

/** Two letters that change places are one slip. */
function editsBetween(a: string, b: string): number {
  if (Math.abs(a.length - b.length) > 2) return Infinity;
  const edits = distance(a, b);
  const isSwap = edits === 2 && [...a].sort().join() === [...b].sort().join();
  return isSwap ? 1 : edits;
}

export function isOneSlip(a: string, b: string): boolean {
  return editsBetween(a, b) === 1;
}

/** A sentence to append to a message, or nothing. */
export function didYouMean(word: string, names: Iterable<string>): string {
  const meant = nearMiss(word, names);
  return meant === undefined ? "" : ` Did you mean ${meant}?`;
}
