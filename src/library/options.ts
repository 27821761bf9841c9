import type { Diagnostic, JSONSchemaType } from "@typespec/compiler";

export interface EmitterOptions {
  "output-dir"?: string;
}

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
  },
  required: [],
};

interface Validator {
  validate(options: object, target: unknown): Diagnostic[];
}

/**
 * Compiling the schema takes the compiler longer than lowering a small project does, and most
 * builds set no option but `emitter-output-dir`, which it never shows to the schema.
 */
export function validateOptionsOnlyIfSet(library: object): void {
  const original = Object.getOwnPropertyDescriptor(library, "emitterOptionValidator")?.get;
  if (!original) return;
  const value: Validator = {
    validate: (options, target) =>
      Object.keys(options).length
        ? (original.call(library) as Validator).validate(options, target)
        : [],
  };
  Object.defineProperty(library, "emitterOptionValidator", { value });
}
