import { isObject, show } from "./json.js";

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

/** What the flags of `generate`, or the project's options, say of one target. */
export interface TargetOptions {
  out: string;
  /** Patterns of other people's lexicons, to cover as the user's own are. */
  include?: string[];
  title?: string;
  server?: string;
  name?: string;
}

export function isTargetName(name: string): name is TargetName {
  return TARGET_NAMES.some((each) => each === name);
}

const SETTINGS: Record<Exclude<keyof TargetOptions, "include">, [form: RegExp, wanted: string]> = {
  out: [/./, "a folder"],
  title: [/\S/, "some text"],
  server: [/^https?:\/\/[\w[][^\s?#@]*$/, "an address such as https://api.example.com"],
  name: [/^[A-Za-z][\w.-]{0,63}$/, "a name such as my-lexicons or MyApp.Lexicons"],
};

/** What is wrong with a target's options, starting with the name of the one at fault. */
export function faultInTarget(
  options: unknown,
  isPattern: (text: string) => boolean,
): string | undefined {
  const { include = [], ...given }: Record<string, unknown> = isObject(options)
    ? options
    : { out: options };
  if (
    !Array.isArray(include) ||
    !include.every((each) => typeof each === "string" && isPattern(each))
  )
    return 'include needs a list of patterns, such as ["org.example.pin"]';
  const unknown = Object.keys(given).find((key) => !Object.hasOwn(SETTINGS, key));
  if (unknown !== undefined)
    return `${show(unknown)} is none of: ${Object.keys(SETTINGS).join(", ")}, include`;
  for (const [key, [form, wanted]] of Object.entries(SETTINGS)) {
    const value = given[key];
    const isFine =
      typeof value === "string" ? form.test(value) : value === undefined && key !== "out";
    if (!isFine) return `${key} needs ${wanted}`;
  }
  return undefined;
}
