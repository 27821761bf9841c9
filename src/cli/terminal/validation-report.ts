import { formatPath, quoteValue } from "../../common/json.js";
import { formatTruncatedList, pluralize } from "../../common/text.js";
import type { ItemResult } from "../../data/item-validator.js";
import type { ValidationIssue } from "../../data/validation-issues.js";
import { print, printError, printWarning, write } from "./output.js";

/** Past this, further lexicons or causes are counted together, so that memory stays flat. */
const MAX_ROWS = 1000;

export interface ValueLocation {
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
  private lenientlyValidCount = 0;
  private readonly byLexicon = new Map<string, Counts>();
  private printedCount = 0;

  constructor(private readonly asJson: boolean) {
    if (asJson) write(process.stdout, '{\n  "findings": [');
  }

  add(location: () => ValueLocation, { lexicon, issues }: ItemResult): void {
    const name =
      this.byLexicon.has(lexicon) || this.byLexicon.size < MAX_ROWS ? lexicon : "(others)";
    let counts = this.byLexicon.get(name);
    if (!counts)
      this.byLexicon.set(name, (counts = { valid: 0, invalid: 0, skipped: 0, causes: new Map() }));
    const status = classify(issues);
    counts[status]++;
    this.totals[status]++;
    if (issues?.length && issues.every(({ passesLeniently }) => passesLeniently))
      this.lenientlyValidCount++;
    for (const issue of issues ?? []) {
      this.printIssue(location(), lexicon, issue);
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
    printWarning(`${file}: ${reason}`);
  }

  addError(message: string): void {
    this.errors.push(message);
    printError(message);
  }

  private printIssue(
    location: ValueLocation,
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
      return write(
        process.stdout,
        `${this.printedCount++ ? "," : ""}\n    ${JSON.stringify(finding)}`,
      );
    }
    const locationText = [
      location.line ? `${location.file}:${location.line}` : undefined,
      location.uri ?? location.block,
    ]
      .filter(Boolean)
      .join(" ");
    const description = [formatPath(path), message].filter(Boolean).join(": ");
    const valueNote = value === undefined ? "" : ` Value: ${quoteValue(value)}`;
    const lenientNote = passesLeniently ? "; --lenient accepts it" : "";
    print(`${locationText} - ${description}${valueNote} (${rule}${lenientNote})`);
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
      return write(process.stdout, `${this.printedCount ? "\n  " : ""}],${rest.slice(1)}\n`);
    }
    if (invalid > 0) print();
    for (const { lexicon, causes, ...counts } of lexicons) {
      const parts = Object.entries(counts).flatMap(([word, number]) =>
        number ? `${number} ${word}` : [],
      );
      print(`${lexicon}: ${parts.join(", ")}`);
      for (const { path, rule, count: times } of causes)
        print(`  ${times} × ${`${path} (${rule})`.trim()}`);
    }
    const lenient = this.lenientlyValidCount
      ? ` With --lenient, ${this.lenientlyValidCount} of the invalid would pass.`
      : "";
    const partial = this.partial.length ? ` Partial: ${formatTruncatedList(this.partial)}.` : "";
    print(
      `Checked ${pluralize(valid + invalid, "value")}: ${valid} valid, ${invalid} invalid${skipped ? `; ${skipped} skipped` : ""}.${lenient}${partial}`,
    );
  }
}
