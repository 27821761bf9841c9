import type { Diagnostic, JSONSchemaType, Program } from "@typespec/compiler";
import { isObject, own, show } from "../common/json.js";
import {
  faultInTarget,
  isTargetName,
  TARGET_NAMES,
  type TargetName,
  type TargetOptions,
} from "../common/target-options.js";
import { Patterns, PatternsWithExceptions } from "../lexicon/patterns.js";
import { LIBRARY_NAME, TYPELEX_ALIAS } from "./names.js";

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
    handwritten: { ...STRING_LIST, description: "Lexicons of yours that stay as JSON, with no source." },
    ignore: { ...STRING_LIST, description: "Drafts, whose changes never count as breaking." },
    "servers-first": {
      type: "boolean",
      nullable: true,
      description: "You run the only server, and deploy it before any client.",
    },
    // Its inside is left to `faultsInOptions`, which says more.
    generate: {
      type: "object",
      nullable: true,
      description:
        "What compile also generates: a folder, or { out, include, title, server, name }, by target.",
    } as never,
  },
  required: [],
};

/** What is wrong with an option's value, as the end of a sentence. */
type OptionCheck = (value: unknown) => string | undefined;

const mustBe = (wanted: string, value: unknown): string =>
  `must be ${wanted}, and is ${value === null ? "empty. Give it a value, or remove it" : show(value)}`;

const checkPath: OptionCheck = (value) => (typeof value === "string" ? undefined : mustBe("a path", value));
const createPatternListCheck =
  (isValid: (entry: string) => boolean): OptionCheck =>
  (value) =>
    Array.isArray(value) && value.every((each) => typeof each === "string" && isValid(each))
      ? undefined
      : mustBe('a list of patterns, such as ["com.example.*"]', value);
const checkPatterns = createPatternListCheck(Patterns.isValid);

const checkTargets: OptionCheck = (value) => {
  if (!isObject(value)) return mustBe("a folder for each target, such as { docs: site }", value);
  for (const [name, options] of Object.entries(value)) {
    if (!isTargetName(name)) return mustBe(`keyed by target (${TARGET_NAMES.join(", ")})`, value);
    const fault = faultInTarget(options, Patterns.isValid);
    if (fault) return `is invalid: in ${name}, ${fault}`;
  }
  return undefined;
};

const CHECKS: Record<keyof EmitterOptions | "emitter-output-dir", OptionCheck> = {
  "emitter-output-dir": checkPath,
  "output-dir": checkPath,
  namespaces: checkPatterns,
  handwritten: createPatternListCheck(PatternsWithExceptions.isValid),
  ignore: checkPatterns,
  "servers-first": (value) =>
    typeof value === "boolean" ? undefined : mustBe("true or false", value),
  generate: checkTargets,
};

/** A sentence for each option that is unknown, or has a value of the wrong kind. */
export function faultsInOptions(options: object): string[] {
  return Object.entries(options).flatMap(([name, value]) => {
    const check = own<OptionCheck>(CHECKS, name);
    if (!check)
      return `The option ${show(name)} is unknown. The options are: ${Object.keys(CHECKS).join(", ")}.`;
    const fault = check(value);
    return fault ? `The option ${show(name)} ${fault}.` : [];
  });
}

interface Validator {
  validate(options: object, target: unknown): Diagnostic[];
}

/**
 * Compiling the schema takes the compiler longer than lowering a small project does, so it is
 * asked only to say where a fault is.
 */
export function skipSchemaForValidOptions(library: object): void {
  const original = Object.getOwnPropertyDescriptor(library, "emitterOptionValidator")?.get;
  if (!original) return;
  const value: Validator = {
    validate: (options, target) =>
      faultsInOptions(options).length
        ? (original.call(library) as Validator).validate(options, target)
        : [],
  };
  Object.defineProperty(library, "emitterOptionValidator", { value });
}

export function getNamespacesOption({ compilerOptions: { options } }: Program): string[] {
  const namespaces: unknown =
    options?.[LIBRARY_NAME]?.namespaces ?? options?.[TYPELEX_ALIAS]?.namespaces;
  return Array.isArray(namespaces) ? namespaces.map(String) : [];
}
