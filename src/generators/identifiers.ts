/** Turns the names in lexicons, which may be any text, into unique identifiers. */

import { computeFingerprint } from "../common/fingerprint.js";

function splitWords(name: string): string[] {
  const unaccented = name.normalize("NFKD").replace(/\p{M}/gu, "");
  return unaccented.slice(0, 100).match(/[A-Z]+(?![a-z])\d*|[A-Z]?[a-z]+\d*|\d+[a-z]*/g) ?? [];
}

/** @param prefix Is added if the name does not start with a letter. */
export function snakeCase(name: string, prefix: string): string {
  const words = splitWords(name);
  return (/^[a-z]/i.test(words[0] ?? "") ? words : [prefix, ...words]).join("_").toLowerCase();
}

export function pascalCase(name: string, prefix: string): string {
  return snakeCase(name, prefix).replace(/(?:^|_)(.)/g, (_, letter: string) =>
    letter.toUpperCase(),
  );
}

/** Truncates a name that is too long, and appends a hash of `original` to keep it unique. */
export function shortenName(name: string, maxLength: number, original: unknown = name): string {
  return name.length <= maxLength
    ? name
    : `${name.slice(0, maxLength - 9)}_${computeFingerprint(original)}`;
}

/** Hands out each name only once. Case is ignored, because some file systems ignore it. */
export class UniqueNamer {
  private readonly taken: Set<string>;

  /** @param separator Goes before the number that is appended when a name is taken. */
  constructor(
    reserved: Iterable<string> = [],
    private readonly separator = "",
  ) {
    this.taken = new Set([...reserved].map((name) => name.toLowerCase()));
  }

  /** Takes the first candidate that is free, or else the last candidate with a number appended. */
  take(...candidates: [string, ...string[]]): string {
    const isFree = (name: string): boolean => !this.taken.has(name.toLowerCase());
    let name = candidates.find(isFree);
    for (let number = 2; name === undefined; number++) {
      const numbered = `${candidates.at(-1)}${this.separator}${number}`;
      if (isFree(numbered)) name = numbered;
    }
    this.taken.add(name.toLowerCase());
    return name;
  }
}
