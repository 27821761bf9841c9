import { isNsid } from "./refs.js";

/** A list of NSID patterns, such as those that a project owns. */
export class Patterns {
  /** Each pattern without its `.*`. */
  readonly prefixes: string[];

  constructor(readonly written: string[]) {
    this.prefixes = written.map((pattern) => pattern.replace(/\.\*$/, ""));
  }

  /** Accepts `com.example.*`, or a prefix or an NSID with no star. */
  static isValid(pattern: string): boolean {
    const prefix = pattern.replace(/\.\*$/, "");
    return isNsid(`${prefix}.name`) || isNsid(prefix);
  }

  /**
   * Matches whole segments. `a.b.c.*` excludes `a.b.c` itself, which belongs to the group above.
   */
  owns(nsid: string): boolean {
    return this.written.includes(nsid) || this.prefixes.some((each) => nsid.startsWith(`${each}.`));
  }

  /** Whether an NSID is exactly the part of a pattern before its star, and so does not match. */
  isPrefix(nsid: string): boolean {
    return this.prefixes.includes(nsid) && !this.owns(nsid);
  }

  toString(): string {
    return this.written.join(" ");
  }
}

/** Patterns, minus the NSIDs that are written after a `!`. */
export class PatternsWithExceptions {
  private readonly patterns: Patterns;
  private readonly exceptions: Set<string>;

  constructor(readonly written: string[]) {
    this.patterns = new Patterns(written.filter((each) => !each.startsWith("!")));
    this.exceptions = new Set(written.flatMap((each) => /^!(.*)/.exec(each)?.[1] ?? []));
  }

  static isValid(entry: string): boolean {
    return entry.startsWith("!") ? isNsid(entry.slice(1)) : Patterns.isValid(entry);
  }

  owns(nsid: string): boolean {
    return this.patterns.owns(nsid) && !this.exceptions.has(nsid);
  }
}
