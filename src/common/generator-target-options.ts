import { isObject, quoteValue } from "./json.js";

export const TARGET_NAMES = [
  "docs",
  "markdown",
  "json-schema",
  "openapi",
  "rust",
  "elixir",
  "postgres",
  "sqlite",
] as const;
export type TargetName = (typeof TARGET_NAMES)[number];

/** One generator target's options, from the flags of `generate` or the project's configuration. */
export interface TargetOptions {
  out: string;
  /** NSID patterns of other people's lexicons to generate along with the user's own. */
  include?: string[];
  title?: string;
  server?: string;
  name?: string;
}

export function isTargetName(name: string): name is TargetName {
  return TARGET_NAMES.some((each) => each === name);
}

const OPTION_FORMATS: Record<
  Exclude<keyof TargetOptions, "include">,
  [pattern: RegExp, expected: string]
> = {
  out: [/./, "a folder"],
  title: [/\S/, "some text"],
  server: [/^https?:\/\/[\w[][^\s?#@]*$/, "an address such as https://api.example.com"],
  name: [/^[A-Za-z][\w.-]{0,63}$/, "a name such as my-lexicons or MyApp.Lexicons"],
};

/** Returns the first error in a target's options. The message starts with the option's name. */
export function findTargetOptionsError(
  options: unknown,
  isPattern: (text: string) => boolean,
): string | undefined {
  const { include = [], ...values }: Record<string, unknown> = isObject(options)
    ? options
    : { out: options };
  if (
    !Array.isArray(include) ||
    !include.every((each) => typeof each === "string" && isPattern(each))
  )
    return 'include needs a list of patterns, such as ["org.example.pin"]';
  const unknownKey = Object.keys(values).find((key) => !Object.hasOwn(OPTION_FORMATS, key));
  if (unknownKey !== undefined)
    return `${quoteValue(unknownKey)} is none of: ${Object.keys(OPTION_FORMATS).join(", ")}, include`;
  for (const [key, [pattern, expected]] of Object.entries(OPTION_FORMATS)) {
    const value = values[key];
    const isValid =
      typeof value === "string" ? pattern.test(value) : value === undefined && key !== "out";
    if (!isValid) return `${key} needs ${expected}`;
  }
  return undefined;
}
