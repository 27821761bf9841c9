import type { IndexedDef, LexiconIndex } from "../../lexicon/lexicon-index.js";
import type { Field, ObjectSchema, Params } from "../../lexicon/types.js";
import { pascalCase, snakeCase } from "../identifiers.js";
import {
  describeInMarkdown,
  describeInOneLine,
  markdownCode,
  wrapMarkdown,
} from "../prose/doc-comments.js";
import { getObjectFields, isAlwaysTagged, type ObjectField } from "../schema-helpers.js";
import { convertSchema, trueOrOmit, type ConvertedSchema } from "./convert-schema.js";
import type { ModuleNames } from "./module-names.js";
import { NAME_SCOPES } from "./name-scopes.js";
import {
  elixirString,
  printDefmodule,
  printTerm,
  printType,
  type KeywordList,
} from "./print-syntax.js";

interface StructField extends ObjectField, ConvertedSchema {
  name: string;
}

/** Writes the modules of one lexicon. */
export class ModuleWriter {
  readonly modules: string[] = [];

  constructor(
    private readonly index: LexiconIndex,
    private readonly names: ModuleNames,
    private readonly nsid: string,
  ) {}

  /** Adds a module for a schema, followed by the modules of its inline objects. */
  declare(
    name: string,
    docs: string,
    schema: Field | Params,
    def?: IndexedDef,
    functions: string[][] = [],
  ): void {
    const slot = this.modules.push("") - 1;
    const { root } = this.names;
    const uses = [`  use ${root}.Schema`];
    if (schema.type === "params") uses.push(`  use ${root}.Query`);
    if (schema.type !== "object" && schema.type !== "params") {
      const { pairs, spec } = this.convert(schema, name, "value");
      const type = printType("@type t ::", spec, 2, 8);
      this.modules[slot] = printDefmodule(
        name,
        docs,
        uses,
        type,
        ...functions,
        printSchemaFunction(pairs),
      );
      return;
    }

    const fields = this.buildFields(schema, name, def !== undefined);
    this.modules[slot] = printDefmodule(
      name,
      [docs, ...printFieldDocs(fields)].join("\n\n"),
      uses,
      printDefstruct(fields),
      printStructType(fields, root),
      ...functions,
      printSchemaFunction([
        ["type", ":object"],
        ["tag", def && elixirString(def.ref)],
        ["tagged", trueOrOmit(def !== undefined && isAlwaysTagged(def.def))],
        ["fields", { pairs: fields.map((field) => [field.name, toFieldSchema(field)]) }],
      ]),
    );
  }

  private buildFields(schema: ObjectSchema | Params, owner: string, isDef: boolean): StructField[] {
    const fields = getObjectFields(this.index, schema, this.nsid, isDef);
    const namer = this.names.registry
      .createNamer(
        NAME_SCOPES.fields(this.names.stripRoot(owner)),
        ["extra", "nil", "true", "false"],
        "_",
      )
      .carryOverRespelledKeys(fields.map(({ key }) => key));
    return fields.map((field) => {
      const preferred = snakeCase(field.key, "field");
      return {
        ...field,
        ...this.convert(field.schema, owner, field.key),
        name: namer.take(field.key, preferred, `${preferred}_field`),
      };
    });
  }

  private convert(schema: Field, owner: string, key: string): ConvertedSchema {
    const { index, names, nsid } = this;
    const declareObject = (object: ObjectSchema, field: string): string => {
      const name = names.takeChildName(
        `${names.stripRoot(owner)}:${field}`,
        owner,
        pascalCase(field, "Field"),
      );
      this.declare(
        name,
        describeInMarkdown(object.description) || `A part of \`${owner}\`.`,
        object,
      );
      return name;
    };
    return convertSchema(schema, key, { index, names, nsid, declareObject });
  }
}

function printSchemaFunction(pairs: KeywordList["pairs"]): string[] {
  return ["  @impl true", "  def schema do", ...printTerm("", { pairs }, 4), "  end"];
}

function printDefstruct(fields: StructField[]): string[] {
  if (fields.length === 0) return ["  defstruct extra: %{}"];
  const toAtom = ({ name }: StructField): string => `:${name}`;
  const required = fields.filter(({ isRequired }) => isRequired);
  return [
    ...(required.length ? printTerm("@enforce_keys ", required.map(toAtom), 2) : []),
    ...printTerm("defstruct ", [...fields.map(toAtom), "extra: %{}"], 2),
  ];
}

function printStructType(fields: StructField[], root: string): string[] {
  const lines = fields.flatMap(({ name, spec, isRequired, isNullable }) => {
    const alternatives = [...spec];
    if (isNullable && !isRequired) alternatives.push(":null");
    if (isNullable || !isRequired) alternatives.push("nil");
    return printType(`${name}:`, alternatives, 10, 2, ",");
  });
  return [
    "  @type t :: %__MODULE__{",
    ...lines,
    `          extra: ${root}.Schema.object()`,
    "        }",
  ];
}

function toFieldSchema({ key, pairs, isRequired, isNullable }: StructField): KeywordList {
  return {
    pairs: [
      ["key", elixirString(key)],
      ["required", trueOrOmit(isRequired)],
      ["nullable", trueOrOmit(isNullable)],
      ...pairs,
    ],
  };
}

function printFieldDocs(fields: StructField[]): string[] {
  const items = fields.flatMap(({ name, schema }) => {
    const knownValues =
      schema.type === "string" && schema.knownValues?.length
        ? `Known values: ${schema.knownValues.map(markdownCode).join(", ")}.`
        : "";
    const description = `${describeInOneLine(schema)} ${knownValues}`.trim();
    if (!description) return [];
    const lines = wrapMarkdown(`\`:${name}\` - ${description}`, 90);
    return lines.map((line, index) => `${index ? "    " : "  * "}${line}`);
  });
  return items.length ? ["## Fields", items.join("\n")] : [];
}
