import { quoteValue, valueAt } from "../common/json.js";
import { pluralize } from "../common/text.js";
import { hasFormat } from "../lexicon/string-formats.js";
import {
  isValueSchema,
  type BlobSchema,
  type IntegerSchema,
  type Primitive,
  type StringSchema,
} from "../lexicon/types.js";
import { acceptsMime, countBytes, countGraphemes } from "../lexicon/value-constraints.js";
import { getBase64ByteLength } from "./check-data-model.js";
import { describeInvalidFormat } from "./format-error-messages.js";
import { hasFormatLeniently } from "./lenient-checks.js";
import type { IssueCollector } from "./validation-issues.js";

/** Checks a value that is known to be of the schema's type. */
export function checkLeaf(
  schema: Primitive | BlobSchema,
  value: unknown,
  issues: IssueCollector,
): void {
  if (isValueSchema(schema) && schema.const !== undefined && value !== schema.const) {
    issues.add("const", `It must be ${quoteValue(schema.const)}.`, value);
    return;
  }
  switch (schema.type) {
    case "string":
      if (checkEnum(schema.enum, value, issues)) checkString(schema, value as string, issues);
      break;
    case "integer":
      if (checkEnum(schema.enum, value, issues)) checkInteger(schema, value as number, issues);
      break;
    case "bytes": {
      const length = getBase64ByteLength(String(valueAt(value as object, "$bytes")));
      checkLength(schema, length, "byte", value, issues);
      break;
    }
    case "blob":
      if (!issues.isLenient)
        checkBlob(schema, value as { mimeType: unknown; size: unknown }, issues);
      break;
    case "boolean":
    case "cid-link":
      break;
    default:
      schema satisfies never;
  }
}

/** Returns whether the value passed. */
function checkEnum(
  allowed: unknown[] | undefined,
  value: unknown,
  issues: IssueCollector,
): boolean {
  if (!allowed || allowed.includes(value)) return true;
  issues.add("enum", `It must be one of ${quoteValue(allowed)}.`, value);
  return false;
}

function checkInteger(schema: IntegerSchema, value: number, issues: IssueCollector): void {
  const { minimum = -Infinity, maximum = Infinity } = schema;
  if (value < minimum) issues.add("minimum", `It is below the minimum of ${minimum}.`, value);
  if (value > maximum) issues.add("maximum", `It is above the maximum of ${maximum}.`, value);
}

export function checkLength(
  { minLength = 0, maxLength = Infinity }: { minLength?: number; maxLength?: number },
  length: number,
  unit: string,
  value: unknown,
  issues: IssueCollector,
): void {
  if (length < minLength)
    issues.add(
      "minLength",
      `It has ${pluralize(length, unit)}, and needs at least ${minLength}.`,
      value,
    );
  if (length > maxLength)
    issues.add(
      "maxLength",
      `It has ${pluralize(length, unit)}, and may have at most ${maxLength}.`,
      value,
    );
}

function checkString(schema: StringSchema, text: string, issues: IssueCollector): void {
  const {
    format,
    minLength = 0,
    maxLength = Infinity,
    minGraphemes = 0,
    maxGraphemes = Infinity,
  } = schema;
  if (format !== undefined && !(issues.isLenient ? hasFormatLeniently : hasFormat)(text, format))
    issues.add("format", describeInvalidFormat(text, format), text);
  // A code unit is one to three bytes and at most one grapheme, so most text needs no counting.
  if (text.length < minLength || text.length * 3 > maxLength)
    checkLength(schema, countBytes(text), "UTF-8 byte", text, issues);
  if (text.length > maxGraphemes && countGraphemes(text, maxGraphemes) > maxGraphemes) {
    issues.add(
      "maxGraphemes",
      `It has more than the ${pluralize(maxGraphemes, "grapheme")} that it may have.`,
      text,
    );
  }
  if (minGraphemes > 0 && countGraphemes(text, minGraphemes) < minGraphemes) {
    issues.add(
      "minGraphemes",
      `It has fewer than the ${pluralize(minGraphemes, "grapheme")} that it needs.`,
      text,
    );
  }
}

function checkBlob(
  { accept, maxSize = Infinity }: BlobSchema,
  { mimeType, size }: { mimeType: unknown; size: unknown },
  issues: IssueCollector,
): void {
  if (accept && !acceptsMime(accept, String(mimeType)))
    issues.add("accept", `It must be one of ${quoteValue(accept)}.`, mimeType, "mimeType");
  if (Number(size) > maxSize)
    issues.add("maxSize", `A blob here may have at most ${maxSize} bytes.`, size, "size");
}
