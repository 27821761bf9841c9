import type { JsonPath } from "../common/json.js";

/** Something wrong with a value. */
export interface ValidationIssue {
  path: JsonPath;
  /** The key of the schema that rejects it, or `data-model`. */
  rule: string;
  message: string;
  value: unknown;
  /** Set if the SDK lets it pass when it is not strict. */
  passesLeniently?: boolean;
}

/** More than this in one value say nothing new. */
export const MAX_FAULTS = 50;

/** Collects faults, and knows how deep in the value a check is. */
export class IssueCollector {
  readonly found: ValidationIssue[] = [];
  /** Once this is set, no part of the value is safe to print or to walk. */
  tooDeep?: ValidationIssue;
  readonly path: (string | number)[] = [];

  constructor(readonly isLenient = false) {}

  /** @param step To the part that is at fault, if that is not the value being checked. */
  add(rule: string, message: string, value: unknown, step?: string): void {
    const path = step === undefined ? [...this.path] : [...this.path, step];
    if (this.found.length < MAX_FAULTS) this.found.push({ path, rule, message, value });
  }
}
