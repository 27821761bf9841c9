import type { Diagnostic, JSONSchemaType, Program } from "@typespec/compiler";
import {
  findTargetOptionsError,
  isTargetName,
  TARGET_NAMES,
  type TargetName,
  type TargetOptions,
} from "../common/generator-target-options.js";
import { getOwn, isObject, quoteValue } from "../common/json.js";
import { NsidPatterns, NsidPatternsWithExceptions } from "../lexicon/nsid-patterns.js";
import { LIBRARY_NAME, TYPELEX_ALIAS } from "./library-names.js";

export interface EmitterOptions {
  "output-dir"?: string;
  namespaces?: string[];
  handwritten?: string[];
  ignore?: string[];
  "servers-first"?: boolean;
  generate?: Partial<Record<TargetName, string | TargetOptions>>;
}

const STRING_LIST = { type: "array", items: { type: "string" }, nullable: true } as const;

export const optionsSchema: JSONSchemaType<EmitterOptions> = {
  type: "object",
  additionalProperties: false,
  properties: {
    "output-dir": {
      type: "string",
      nullable: true,
      description:
        "Where to write the lexicons, relative to the project root. Wins over emitter-output-dir.",
    },
    namespaces: {
      ...STRING_LIST,
      description: "The lexicons that you own, as patterns such as com.example.*.",
    },
    handwritten: {
      ...STRING_LIST,
      description: "Lexicons of yours that stay as JSON, with no source.",
    },
    ignore: { ...STRING_LIST, description: "Drafts, whose changes never count as breaking." },
    "servers-first": {
      type: "boolean",
      nullable: true,
      description: "You run the only server, and deploy it before any client.",
    },
    // `findOptionErrors` checks the contents, with better messages.
    generate: {
      type: "object",
      nullable: true,
      description:
        "What compile also generates: a folder, or { out, include, title, server, name }, by target.",
    } as never,
  },
  required: [],
};

/** Returns what is wrong with an option's value, as the end of a sentence. */
type OptionCheck = (value: unknown) => string | undefined;

const mustBe = (expected: string, value: unknown): string =>
  `must be ${expected}, and is ${value === null ? "empty. Give it a value, or remove it" : quoteValue(value)}`;

const checkPath: OptionCheck = (value) =>
  typeof value === "string" ? undefined : mustBe("a path", value);
const createPatternListCheck =
  (isValid: (entry: string) => boolean): OptionCheck =>
  (value) =>
    Array.isArray(value) && value.every((each) => typeof each === "string" && isValid(each))
      ? undefined
      : mustBe('a list of patterns, such as ["com.example.*"]', value);
const checkPatterns = createPatternListCheck(NsidPatterns.isValid);

const checkTargets: OptionCheck = (value) => {
  if (!isObject(value)) return mustBe("a folder for each target, such as { docs: site }", value);
  for (const [name, options] of Object.entries(value)) {
    if (!isTargetName(name)) return mustBe(`keyed by target (${TARGET_NAMES.join(", ")})`, value);
    const error = findTargetOptionsError(options, NsidPatterns.isValid);
    if (error) return `is invalid: in ${name}, ${error}`;
  }
  return undefined;
};

const CHECKS: Record<keyof EmitterOptions | "emitter-output-dir", OptionCheck> = {
  "emitter-output-dir": checkPath,
  "output-dir": checkPath,
  namespaces: checkPatterns,
  handwritten: createPatternListCheck(NsidPatternsWithExceptions.isValid),
  ignore: checkPatterns,
  "servers-first": (value) =>
    typeof value === "boolean" ? undefined : mustBe("true or false", value),
  generate: checkTargets,
};

/** Returns a message for each option that is unknown or has an invalid value. */
export function findOptionErrors(options: object): string[] {
  return Object.entries(options).flatMap(([name, value]) => {
    const check = getOwn<OptionCheck>(CHECKS, name);
    if (!check)
      return `The option ${quoteValue(name)} is unknown. The options are: ${Object.keys(CHECKS).join(", ")}.`;
    const error = check(value);
    return error ? `The option ${quoteValue(name)} ${error}.` : [];
  });
}

interface Validator {
  validate(options: object, target: unknown): Diagnostic[];
}

/**
 * Compiling the options schema takes longer than lowering a small project. The compiler's validator
 * therefore runs only when an option is invalid, to report where it is.
 */
export function skipSchemaForValidOptions(library: object): void {
  const getSchemaValidator = Object.getOwnPropertyDescriptor(
    library,
    "emitterOptionValidator",
  )?.get;
  if (!getSchemaValidator) return;
  const value: Validator = {
    validate: (options, target) =>
      findOptionErrors(options).length
        ? (getSchemaValidator.call(library) as Validator).validate(options, target)
        : [],
  };
  Object.defineProperty(library, "emitterOptionValidator", { value });
}

export function getNamespacesOption({ compilerOptions: { options } }: Program): string[] {
  const namespaces: unknown =
    options?.[LIBRARY_NAME]?.namespaces ?? options?.[TYPELEX_ALIAS]?.namespaces;
  return Array.isArray(namespaces) ? namespaces.map(String) : [];
}
