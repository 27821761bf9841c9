import { isNsid } from "./refs.js";

/** A list of NSID patterns, such as those that a project owns. */
export class NsidPatterns {
  /** Each pattern without its `.*`. */
  readonly prefixes: string[];

  constructor(readonly entries: string[]) {
    this.prefixes = entries.map((pattern) => pattern.replace(/\.\*$/, ""));
  }

  /** Accepts `com.example.*`, or a prefix or an NSID with no star. */
  static isValid(pattern: string): boolean {
    const prefix = pattern.replace(/\.\*$/, "");
    return isNsid(`${prefix}.name`) || isNsid(prefix);
  }

  /**
   * Matches whole segments. `a.b.c.*` excludes `a.b.c` itself, which belongs to the group above.
   */
  matches(nsid: string): boolean {
    return this.entries.includes(nsid) || this.prefixes.some((each) => nsid.startsWith(`${each}.`));
  }

  /** Whether an NSID is exactly the part of a pattern before its star, and so does not match. */
  isPrefix(nsid: string): boolean {
    return this.prefixes.includes(nsid) && !this.matches(nsid);
  }

  toString(): string {
    return this.entries.join(" ");
  }
}

/** Patterns, minus the NSIDs that are written after a `!`. */
export class NsidPatternsWithExceptions {
  private readonly patterns: NsidPatterns;
  private readonly exceptions: Set<string>;

  constructor(readonly entries: string[]) {
    this.patterns = new NsidPatterns(entries.filter((each) => !each.startsWith("!")));
    this.exceptions = new Set(entries.flatMap((each) => /^!(.*)/.exec(each)?.[1] ?? []));
  }

  static isValid(entry: string): boolean {
    return entry.startsWith("!") ? isNsid(entry.slice(1)) : NsidPatterns.isValid(entry);
  }

  matches(nsid: string): boolean {
    return this.patterns.matches(nsid) && !this.exceptions.has(nsid);
  }
}
