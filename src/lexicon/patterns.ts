import { isNsid } from "./refs.js";

/** The part of the NSID space that a project owns. */
export class Patterns {
  /** Each pattern without its `.*`. */
  readonly prefixes: string[];

  constructor(readonly written: string[]) {
    this.prefixes = written.map((pattern) => pattern.replace(/\.\*$/, ""));
  }

  /** `com.example.*`, or a prefix or an NSID with no star. */
  static isValid(pattern: string): boolean {
    const prefix = pattern.replace(/\.\*$/, "");
    return isNsid(`${prefix}.name`) || isNsid(prefix);
  }

  /** On whole segments. `a.b.c.*` leaves `a.b.c` itself out, which belongs to the group above. */
  owns(nsid: string): boolean {
    return this.written.includes(nsid) || this.prefixes.some((each) => nsid.startsWith(`${each}.`));
  }

  toString(): string {
    return this.written.join(" ");
  }
}
