import { formatPath, show } from "../../common/json.js";
import { count, listSome } from "../../common/text.js";
import type { Outcome } from "../../data/inspector.js";
import type { ValidationIssue } from "../../data/validation-issues.js";
import { fail, say, warn, write } from "./output.js";

/** Past this, further lexicons or causes are counted together, so that memory stays flat. */
const MAX_ROWS = 1000;

export interface Where {
  file: string | null;
  line: number | null;
  uri: string | null;
  /** Only for a record of a CAR whose key is not known. */
  block?: string;
}

interface Counts {
  valid: number;
  invalid: number;
  skipped: number;
  /** Keyed by rule and by path, with array indexes removed. */
  causes: Map<string, { path: string; rule: string; count: number }>;
}

function classify(issues: ValidationIssue[] | undefined): "valid" | "invalid" | "skipped" {
  if (!issues) return "skipped";
  return issues.length > 0 ? "invalid" : "valid";
}

/** Prints each finding as it comes, and the counts at the end. */
export class ValidationReport {
  readonly totals = { valid: 0, invalid: 0, skipped: 0 };
  /** Inputs that could not be read to their end. */
  readonly errors: string[] = [];
  /** Inputs that hold only a part of a repository. */
  readonly partial: string[] = [];
  private onlyStrictlyInvalid = 0;
  private readonly byLexicon = new Map<string, Counts>();
  private printed = 0;

  constructor(private readonly asJson: boolean) {
    if (asJson) write(process.stdout, '{\n  "findings": [');
  }

  add(location: () => Where, { lexicon, faults: issues }: Outcome): void {
    const name =
      this.byLexicon.has(lexicon) || this.byLexicon.size < MAX_ROWS ? lexicon : "(others)";
    let counts = this.byLexicon.get(name);
    if (!counts)
      this.byLexicon.set(name, (counts = { valid: 0, invalid: 0, skipped: 0, causes: new Map() }));
    const status = classify(issues);
    counts[status]++;
    this.totals[status]++;
    if (issues?.length && issues.every(({ passesLeniently }) => passesLeniently))
      this.onlyStrictlyInvalid++;
    for (const issue of issues ?? []) {
      this.print(location(), lexicon, issue);
      const path = formatPath(issue.path).replace(/\[\d+\]/g, "[]");
      const key = `${path} ${issue.rule}`;
      const cause = counts.causes.get(key) ?? { path, rule: issue.rule, count: 0 };
      if (cause.count++ === 0 && counts.causes.size < MAX_ROWS) counts.causes.set(key, cause);
    }
  }

  /** The lexicons that values named, but that were not available to check them against. */
  get skippedLexicons(): string[] {
    return [...this.byLexicon].flatMap(([name, { skipped }]) =>
      skipped && name !== "(no record)" ? name : [],
    );
  }

  addPartial(file: string, reason: string): void {
    this.partial.push(file);
    warn(`${file}: ${reason}`);
  }

  addError(message: string): void {
    this.errors.push(message);
    fail(message);
  }

  private print(
    location: Where,
    lexicon: string,
    { path, rule, message, value, passesLeniently = false }: ValidationIssue,
  ): void {
    if (this.asJson) {
      const finding = {
        ...location,
        lexicon,
        path: formatPath(path),
        rule,
        message,
        value: value ?? null,
        passesLeniently,
      };
      return write(process.stdout, `${this.printed++ ? "," : ""}\n    ${JSON.stringify(finding)}`);
    }
    const locationText = [
      location.line ? `${location.file}:${location.line}` : undefined,
      location.uri ?? location.block,
    ]
      .filter(Boolean)
      .join(" ");
    const description = [formatPath(path), message].filter(Boolean).join(": ");
    const valueNote = value === undefined ? "" : ` Value: ${show(value)}`;
    const lenientNote = passesLeniently ? "; --lenient accepts it" : "";
    say(`${locationText} - ${description}${valueNote} (${rule}${lenientNote})`);
  }

  finish(): void {
    const lexicons = [...this.byLexicon]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([lexicon, { causes, ...counts }]) => ({
        lexicon,
        ...counts,
        causes: [...causes.values()].sort((a, b) => b.count - a.count),
      }));
    const { valid, invalid, skipped } = this.totals;
    if (this.asJson) {
      const rest = JSON.stringify(
        { ...this.totals, lexicons, errors: this.errors, partial: this.partial },
        null,
        2,
      );
      return write(process.stdout, `${this.printed ? "\n  " : ""}],${rest.slice(1)}\n`);
    }
    if (invalid > 0) say();
    for (const { lexicon, causes, ...counts } of lexicons) {
      const parts = Object.entries(counts).flatMap(([word, number]) =>
        number ? `${number} ${word}` : [],
      );
      say(`${lexicon}: ${parts.join(", ")}`);
      for (const { path, rule, count: times } of causes)
        say(`  ${times} × ${`${path} (${rule})`.trim()}`);
    }
    const lenient = this.onlyStrictlyInvalid
      ? ` With --lenient, ${this.onlyStrictlyInvalid} of the invalid would pass.`
      : "";
    const partial = this.partial.length ? ` Partial: ${listSome(this.partial)}.` : "";
    say(
      `Checked ${count(valid + invalid, "value")}: ${valid} valid, ${invalid} invalid${skipped ? `; ${skipped} skipped` : ""}.${lenient}${partial}`,
    );
  }
}
