import type { IndexedDef, LexiconIndex } from "../../lexicon/lexicon-index.js";
import type { Field, ObjectSchema, Params } from "../../lexicon/types.js";
import { getObjectFields, isAlwaysTagged, type ObjectField } from "../fields.js";
import { pascalCase, snakeCase } from "../identifiers.js";
import { describeInMarkdown, describeInOneLine, markdownCode, wrapMarkdown } from "../prose/comments.js";
import type { ModuleNames } from "./names.js";
import { convertSchema, trueOrOmit, type ConvertedSchema } from "./schemas.js";
import { NAME_SCOPES } from "./scopes.js";
import { printDefmodule, elixirString, printTerm, printType, type KeywordList } from "./syntax.js";

/** Writes the modules of one lexicon. */
export class ModuleWriter {
  readonly modules: string[] = [];

  constructor(
    private readonly index: LexiconIndex,
    private readonly names: ModuleNames,
    private readonly nsid: string,
  ) {}

  /** The modules of objects that are written in place come after it. */
  declare(
    name: string,
    docs: string,
    schema: Field | Params,
    def?: IndexedDef,
    functions: string[][] = [],
  ): void {
    const place = this.modules.push("") - 1;
    const uses = schema.type === "params" ? ["Schema", "Query"] : ["Schema"];
    const use = uses.map((each) => `  use ${this.names.root}.${each}`);
    const schemaFunction = (pairs: KeywordList["pairs"]): string[] => [
      "  @impl true",
      "  def schema do",
      ...printTerm("", { pairs }, 4),
      "  end",
    ];
    if (schema.type !== "object" && schema.type !== "params") {
      const { pairs, spec } = this.convert(schema, name, "value");
      this.modules[place] = printDefmodule(
        name,
        docs,
        use,
        printType("@type t ::", spec, 2, 8),
        ...functions,
        schemaFunction(pairs),
      );
      return;
    }

    const written = getObjectFields(this.index, schema, this.nsid, def !== undefined);
    const namer = this.names.registry
      .createNamer(NAME_SCOPES.fields(this.names.stripRoot(name)), ["extra", "nil", "true", "false"], "_")
      .carryOverRespelledKeys(written.map(({ key }) => key));
    const fields = written.map((field) => {
      const wanted = snakeCase(field.key, "field");
      return {
        ...field,
        ...this.convert(field.schema, name, field.key),
        name: namer.take(field.key, wanted, `${wanted}_field`),
      };
    });
    const required = fields.filter(({ isRequired }) => isRequired).map((field) => `:${field.name}`);
    const struct = [
      ...(required.length ? printTerm("@enforce_keys ", required, 2) : []),
      ...(fields.length
        ? printTerm("defstruct ", [...fields.map((field) => `:${field.name}`), "extra: %{}"], 2)
        : ["  defstruct extra: %{}"]),
    ];
    const types = fields.flatMap(({ name: field, spec, isRequired, isNullable: mayBeNull }) =>
      printType(
        `${field}:`,
        [
          ...spec,
          ...(mayBeNull && !isRequired ? [":null"] : []),
          ...(mayBeNull || !isRequired ? ["nil"] : []),
        ],
        10,
        2,
        ",",
      ),
    );
    const entries = fields.map(
      ({ name: field, key, pairs, isRequired, isNullable: mayBeNull }): [string, KeywordList] => [
        field,
        {
          pairs: [
            ["key", elixirString(key)],
            ["required", trueOrOmit(isRequired)],
            ["nullable", trueOrOmit(mayBeNull)],
            ...pairs,
          ],
        },
      ],
    );
    this.modules[place] = printDefmodule(
      name,
      [docs, ...printFieldDocs(fields)].join("\n\n"),
      use,
      struct,
      [
        "  @type t :: %__MODULE__{",
        ...types,
        `          extra: ${this.names.root}.Schema.object()`,
        "        }",
      ],
      ...functions,
      schemaFunction([
        ["type", ":object"],
        ["tag", def && elixirString(def.ref)],
        ["tagged", trueOrOmit(def !== undefined && isAlwaysTagged(def.def))],
        ["fields", { pairs: entries }],
      ]),
    );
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

function printFieldDocs(fields: (ObjectField & { name: string })[]): string[] {
  const items = fields.flatMap(({ name, schema }) => {
    const known =
      schema.type === "string" && schema.knownValues?.length
        ? `Known values: ${schema.knownValues.map(markdownCode).join(", ")}.`
        : "";
    const about = `${describeInOneLine(schema)} ${known}`.trim();
    return about
      ? wrapMarkdown(`\`:${name}\` - ${about}`, 90).map((line, at) => `${at ? "    " : "  * "}${line}`)
      : [];
  });
  return items.length ? ["## Fields", items.join("\n")] : [];
}
