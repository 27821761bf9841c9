import { fingerprintOf } from "../common/fingerprint.js";

/** Turns the names in lexicons, which may be any text, into identifiers that do not clash. */

function splitWords(name: string): string[] {
  const plain = name.normalize("NFKD").replace(/\p{M}/gu, "");
  return plain.slice(0, 100).match(/[A-Z]+(?![a-z])\d*|[A-Z]?[a-z]+\d*|\d+[a-z]*/g) ?? [];
}

/** @param lead Goes before a name that has no letter to start with. */
export function snakeCase(name: string, lead: string): string {
  const words = splitWords(name);
  return (/^[a-z]/i.test(words[0] ?? "") ? words : [lead, ...words]).join("_").toLowerCase();
}

export function pascalCase(name: string, lead: string): string {
  return snakeCase(name, lead).replace(/(?:^|_)(.)/g, (_, letter: string) => letter.toUpperCase());
}

/** A name that is too long ends in a fingerprint of what it stands for. */
export function shortenName(name: string, most: number, original: unknown = name): string {
  return name.length <= most ? name : `${name.slice(0, most - 9)}_${fingerprintOf(original)}`;
}

/** Hands out each name once, first come first served. Case is ignored, as some file systems ignore it. */
export class UniqueNamer {
  private readonly taken: Set<string>;

  /** @param separator Goes before the number of a name that is taken. */
  constructor(
    reserved: Iterable<string> = [],
    private readonly separator = "",
  ) {
    this.taken = new Set([...reserved].map((name) => name.toLowerCase()));
  }

  /** The first of these that is free, or else the last with a number. */
  take(...wanted: [string, ...string[]]): string {
    const isFree = (name: string): boolean => !this.taken.has(name.toLowerCase());
    let name = wanted.find(isFree);
    for (let number = 2; name === undefined; number++)
      name = [`${wanted.at(-1)}${this.separator}${number}`].find(isFree);
    this.taken.add(name.toLowerCase());
    return name;
  }
}
