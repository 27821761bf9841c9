import type { IndexedDef, LexiconIndex } from "../../lexicon/lexicon-index.js";
import type { Field, ObjectSchema, Params } from "../../lexicon/types.js";
import { fieldsOf, isAlwaysTagged, type ObjectField } from "../fields.js";
import { pascalCase, snakeCase } from "../identifiers.js";
import { describeInMarkdown, describeInOneLine, markdownCode, wrapped } from "../prose/comments.js";
import type { ModuleNames } from "./names.js";
import { convertSchema, flag, type Converted } from "./schemas.js";
import { SCOPES } from "./scopes.js";
import { defmodule, elixirString, termLines, typeLines, type Keywords } from "./syntax.js";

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
    const use = uses.map((each) => `  use ${this.names.top}.${each}`);
    const schemaFunction = (pairs: Keywords["pairs"]): string[] => [
      "  @impl true",
      "  def schema do",
      ...termLines("", { pairs }, 4),
      "  end",
    ];
    if (schema.type !== "object" && schema.type !== "params") {
      const { pairs, spec } = this.convert(schema, name, "value");
      this.modules[place] = defmodule(
        name,
        docs,
        use,
        typeLines("@type t ::", spec, 2, 8),
        ...functions,
        schemaFunction(pairs),
      );
      return;
    }

    const written = fieldsOf(this.index, schema, this.nsid, def !== undefined);
    const namer = this.names.record
      .namer(SCOPES.fields(this.names.withoutTop(name)), ["extra", "nil", "true", "false"], "_")
      .followRespellings(written.map(({ key }) => key));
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
      ...(required.length ? termLines("@enforce_keys ", required, 2) : []),
      ...(fields.length
        ? termLines("defstruct ", [...fields.map((field) => `:${field.name}`), "extra: %{}"], 2)
        : ["  defstruct extra: %{}"]),
    ];
    const types = fields.flatMap(({ name: field, spec, isRequired, mayBeNull }) =>
      typeLines(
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
      ({ name: field, key, pairs, isRequired, mayBeNull }): [string, Keywords] => [
        field,
        {
          pairs: [
            ["key", elixirString(key)],
            ["required", flag(isRequired)],
            ["nullable", flag(mayBeNull)],
            ...pairs,
          ],
        },
      ],
    );
    this.modules[place] = defmodule(
      name,
      [docs, ...fieldDocs(fields)].join("\n\n"),
      use,
      struct,
      [
        "  @type t :: %__MODULE__{",
        ...types,
        `          extra: ${this.names.top}.Schema.object()`,
        "        }",
      ],
      ...functions,
      schemaFunction([
        ["type", ":object"],
        ["tag", def && elixirString(def.ref)],
        ["tagged", flag(def !== undefined && isAlwaysTagged(def.def))],
        ["fields", { pairs: entries }],
      ]),
    );
  }

  private convert(schema: Field, owner: string, key: string): Converted {
    const { index, names, nsid } = this;
    const declareObject = (object: ObjectSchema, field: string): string => {
      const name = names.below(
        `${names.withoutTop(owner)}:${field}`,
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

function fieldDocs(fields: (ObjectField & { name: string })[]): string[] {
  const items = fields.flatMap(({ name, schema }) => {
    const known =
      schema.type === "string" && schema.knownValues?.length
        ? `Known values: ${schema.knownValues.map(markdownCode).join(", ")}.`
        : "";
    const about = `${describeInOneLine(schema)} ${known}`.trim();
    return about
      ? wrapped(`\`:${name}\` - ${about}`, 90).map((line, at) => `${at ? "    " : "  * "}${line}`)
      : [];
  });
  return items.length ? ["## Fields", items.join("\n")] : [];
}
