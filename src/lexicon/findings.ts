import type { JsonPath } from "../common/json.js";

/** The codes of the checks on documents. The compiler reports them under the same names. */
export const SEVERITIES = {
  "invalid-document": "error",
  "invalid-nsid": "error",
  "invalid-ref": "error",
  "invalid-mime-type": "error",
  "invalid-value": "error",
  "contradictory-limits": "error",
  "short-nsid": "warning",
  "no-defs": "warning",
  "record-key": "warning",
  "nested-type": "warning",
  "unknown-parameter": "warning",
  "ref-target": "warning",
  "dangling-ref": "warning",
  "breaks-codegen": "warning",
  "unusable-value": "warning",
  "conflicting-keys": "warning",
  "dropped-permission": "warning",
  "unusable-name": "warning",
  "misplaced-key": "warning",
  "names-nothing": "warning",
  "not-in-specification": "warning",
} as const;

export type FindingCode = keyof typeof SEVERITIES;

/** What a check reports about a document. */
export interface Finding {
  code: FindingCode;
  message: string;
  /** The nearest object that contains the reported value, and the key within it. */
  node: object;
  key?: string;
  /** The path from the document's root to the reported value. */
  path: JsonPath;
}

export function isError(finding: Finding): boolean {
  return SEVERITIES[finding.code] === "error";
}

/** Whether TypeSpec source rejects or cannot express this value, so only `@extension` keeps it. */
export function needsExtension(finding: Finding): boolean {
  const { code } = finding;
  return (
    code === "conflicting-keys" ||
    code === "not-in-specification" ||
    (isError(finding) && code !== "invalid-ref")
  );
}
