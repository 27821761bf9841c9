import { getOwn, isObject, quoteValue, type Json } from "../../common/json.js";
import { hasFormat } from "../../lexicon/string-formats.js";
import type { StringFormat } from "../../lexicon/types.js";
import { XrpcError } from "../xrpc-error.js";

/** The parameters or input of a built-in XRPC method. Each value is validated when it is read. */
export class XrpcArguments {
  /** @param prefix The path of these values within the input, for messages. */
  constructor(
    private readonly values: Record<string, Json>,
    private readonly prefix = "",
    private readonly isQuery = false,
  ) {}

  static fromQuery(query: URLSearchParams): XrpcArguments {
    const entries = [...new Set(query.keys())].flatMap((name): [string, Json][] => {
      const values = query.getAll(name).filter(Boolean);
      return values[0] === undefined ? [] : [[name, values.length > 1 ? values : values[0]]];
    });
    return new XrpcArguments(Object.fromEntries(entries), "", true);
  }

  isNull(name: string): boolean {
    return getOwn(this.values, name) === null;
  }

  optionalString(name: string, format?: StringFormat): string | undefined {
    return getOwn(this.values, name) === undefined ? undefined : this.string(name, format);
  }

  string(name: string, format?: StringFormat): string {
    const value = getOwn(this.values, name);
    return typeof value === "string" && (!format || hasFormat(value, format))
      ? value
      : this.reject(name, format ? `a valid ${format}` : "a string");
  }

  strings(name: string, format: StringFormat, max: number): string[] {
    const values = [getOwn(this.values, name) ?? []].flat();
    const isValid =
      values.length > 0 &&
      values.length <= max &&
      values.every((each) => typeof each === "string" && hasFormat(each, format));
    return isValid ? values.map(String) : this.reject(name, `from 1 to ${max} of ${format}`);
  }

  integer(name: string, min: number, max: number): number | undefined {
    const value = getOwn(this.values, name);
    if (value === undefined) return undefined;
    const number = typeof value === "string" && /^-?\d+$/.test(value) ? Number(value) : NaN;
    return number >= min && number <= max
      ? number
      : this.reject(name, `a whole number from ${min} to ${max}`);
  }

  boolean(name: string): boolean | undefined {
    const value = getOwn(this.values, name);
    if (this.isQuery && (value === "true" || value === "false")) return value === "true";
    return value === undefined || typeof value === "boolean"
      ? value
      : this.reject(name, "true or false");
  }

  object(name: string): Record<string, Json> {
    const value = getOwn(this.values, name);
    return isObject(value) ? value : this.reject(name, "an object");
  }

  objects(name: string): XrpcArguments[] {
    const value = getOwn(this.values, name);
    if (!Array.isArray(value) || !value.every(isObject))
      return this.reject(name, "a list of objects");
    return value.map(
      (each, index) => new XrpcArguments(each as Record<string, Json>, `${name}[${index}].`),
    );
  }

  reject(name: string, expected: string): never {
    const actual = describeValue(getOwn(this.values, name));
    throw new XrpcError(`${this.prefix}${name} must be ${expected}, and is ${actual}.`);
  }
}

/** Completes the sentence "… must be a string, and is …". */
function describeValue(value: Json | undefined): string {
  if (value === undefined) return "missing";
  return typeof value === "object" && value !== null ? "not" : quoteValue(value);
}
