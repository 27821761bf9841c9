import { show, valueAt } from "../common/json.js";
import { count } from "../common/text.js";
import { hasFormat } from "../lexicon/formats.js";
import {
  isValueSchema,
  type BlobSchema,
  type Primitive,
  type StringSchema,
} from "../lexicon/types.js";
import { acceptsMime, countBytes, countGraphemes } from "../lexicon/values.js";
import { decodedLength } from "./data-model.js";
import { describeWrongFormat } from "./format-causes.js";
import { hasFormatLeniently } from "./lenient.js";
import type { IssueCollector } from "./validation-issues.js";

/** Checks a value that is known to be of the schema's type. */
export function checkLeaf(
  schema: Primitive | BlobSchema,
  value: unknown,
  faults: IssueCollector,
): void {
  if (isValueSchema(schema) && schema.const !== undefined && value !== schema.const) {
    faults.add("const", `It must be ${show(schema.const)}.`, value);
  } else if (
    (schema.type === "string" || schema.type === "integer") &&
    schema.enum &&
    !(schema.enum as unknown[]).includes(value)
  ) {
    faults.add("enum", `It must be one of ${show(schema.enum)}.`, value);
  } else if (schema.type === "string") {
    checkString(schema, value as string, faults);
  } else if (schema.type === "integer") {
    const { minimum = -Infinity, maximum = Infinity } = schema;
    if ((value as number) < minimum)
      faults.add("minimum", `It is below the minimum of ${minimum}.`, value);
    if ((value as number) > maximum)
      faults.add("maximum", `It is above the maximum of ${maximum}.`, value);
  } else if (schema.type === "bytes") {
    checkLength(
      schema,
      decodedLength(String(valueAt(value as object, "$bytes"))),
      "byte",
      value,
      faults,
    );
  } else if (schema.type === "blob" && !faults.isLenient) {
    checkBlob(schema, value as { mimeType: unknown; size: unknown }, faults);
  }
}

export function checkLength(
  { minLength = 0, maxLength = Infinity }: { minLength?: number; maxLength?: number },
  length: number,
  unit: string,
  value: unknown,
  faults: IssueCollector,
): void {
  if (length < minLength)
    faults.add(
      "minLength",
      `It has ${count(length, unit)}, and needs at least ${minLength}.`,
      value,
    );
  if (length > maxLength)
    faults.add(
      "maxLength",
      `It has ${count(length, unit)}, and may have at most ${maxLength}.`,
      value,
    );
}

function checkString(schema: StringSchema, text: string, faults: IssueCollector): void {
  const {
    format,
    minLength = 0,
    maxLength = Infinity,
    minGraphemes = 0,
    maxGraphemes = Infinity,
  } = schema;
  if (format !== undefined && !(faults.isLenient ? hasFormatLeniently : hasFormat)(text, format))
    faults.add("format", describeWrongFormat(text, format), text);
  // A code unit takes one to three bytes and is at most one grapheme, which settles most text uncounted.
  if (text.length < minLength || text.length * 3 > maxLength)
    checkLength(schema, countBytes(text), "UTF-8 byte", text, faults);
  if (text.length > maxGraphemes && countGraphemes(text, maxGraphemes) > maxGraphemes) {
    faults.add(
      "maxGraphemes",
      `It has more than the ${count(maxGraphemes, "grapheme")} that it may have.`,
      text,
    );
  }
  if (minGraphemes > 0 && countGraphemes(text, minGraphemes) < minGraphemes) {
    faults.add(
      "minGraphemes",
      `It has fewer than the ${count(minGraphemes, "grapheme")} that it needs.`,
      text,
    );
  }
}

function checkBlob(
  { accept, maxSize = Infinity }: BlobSchema,
  { mimeType, size }: { mimeType: unknown; size: unknown },
  faults: IssueCollector,
): void {
  if (accept && !acceptsMime(accept, String(mimeType)))
    faults.add("accept", `It must be one of ${show(accept)}.`, mimeType, "mimeType");
  if (Number(size) > maxSize)
    faults.add("maxSize", `A blob here may have at most ${maxSize} bytes.`, size, "size");
}
