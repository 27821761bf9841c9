import type { JsonPath } from "../common/json.js";

/** A place in a value that does not match its schema. */
export interface ValidationIssue {
  path: JsonPath;
  /** The key of the schema that rejects it, or `data-model`. */
  rule: string;
  message: string;
  value: unknown;
  /** Set if the SDK lets it pass when it is not strict. */
  passesLeniently?: boolean;
}

/** More issues than this in one value add nothing useful. */
export const MAX_ISSUES = 50;

/** Collects issues, and tracks the path of the value being checked. */
export class IssueCollector {
  readonly found: ValidationIssue[] = [];
  /** Once this is set, no part of the value is safe to print or to walk. */
  tooDeep?: ValidationIssue;
  readonly path: (string | number)[] = [];

  constructor(readonly isLenient = false) {}

  /** @param step The key of the invalid child, if the issue is not about the current value. */
  add(rule: string, message: string, value: unknown, step?: string): void {
    const path = step === undefined ? [...this.path] : [...this.path, step];
    if (this.found.length < MAX_ISSUES) this.found.push({ path, rule, message, value });
  }
}
