import { isStringFormat } from "../../lexicon/formats.js";
import type { IndexedDef, LexiconIndex } from "../../lexicon/lexicon-index.js";
import { dataOf, isValueSchema, type Field, type Params } from "../../lexicon/types.js";
import { allowedValues } from "../../lexicon/values.js";
import { fieldsOf, isAlwaysTagged, takesOthers, type ObjectField } from "../fields.js";
import { Namer, pascalCase, snakeCase } from "../identifiers.js";
import { numberLiteral } from "../literals.js";
import { describeInMarkdown, describeInOneLine, markdownCode, wrapped } from "../prose/comments.js";
import type { ModuleNames } from "./names.js";
import {
  defmodule,
  elixirString,
  termLines,
  typeLines,
  type Keywords,
  type TypeSpec,
} from "./syntax.js";

/** A schema as the runtime reads it, and as Dialyzer does. */
interface Converted {
  pairs: Keywords["pairs"];
  spec: TypeSpec;
}

const flag = (isSet: boolean): string | undefined => (isSet ? "true" : undefined);

function bounds(limits: Record<string, number | undefined>): Keywords["pairs"] {
  return Object.entries(limits).map(([key, value]) => [
    key,
    value === undefined ? undefined : numberLiteral(value),
  ]);
}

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
    const use = [`  use ${this.names.top}.Schema`];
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

    const namer = new Namer(["extra", "nil", "true", "false"], "_");
    const fields = fieldsOf(this.index, schema, this.nsid, def !== undefined).map((field) => {
      const wanted = snakeCase(field.key, "field");
      return {
        ...field,
        ...this.convert(field.schema, name, field.key),
        name: namer.take(wanted, `${wanted}_field`),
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
    const { top } = this.names;
    const typed = (spec: string | TypeSpec, ...pairs: Keywords["pairs"]): Converted => ({
      spec: [spec],
      pairs: [["type", `:${snakeCase(schema.type, "")}`], ...pairs],
    });
    const moduleNamed = (name: string): Converted => ({
      spec: [`${name}.t()`],
      pairs: [
        ["type", ":ref"],
        ["module", name],
      ],
    });
    const allowed = isValueSchema(schema) ? allowedValues(schema) : undefined;
    const oneOf: Keywords["pairs"][number] = [
      "one_of",
      allowed?.map((value) =>
        typeof value === "string"
          ? elixirString(value)
          : typeof value === "number"
            ? numberLiteral(value)
            : String(value),
      ),
    ];

    switch (schema.type) {
      case "boolean":
        return typed("boolean()", oneOf);
      case "integer":
        return typed(
          "integer()",
          ...bounds({ minimum: schema.minimum, maximum: schema.maximum }),
          oneOf,
        );
      case "string": {
        const { format = "", minLength, maxLength, minGraphemes, maxGraphemes } = schema;
        const limits = bounds({
          min_length: minLength,
          max_length: maxLength,
          min_graphemes: minGraphemes,
          max_graphemes: maxGraphemes,
        });
        return typed(
          "String.t()",
          ["format", isStringFormat(format) ? `:${snakeCase(format, "")}` : undefined],
          ...limits,
          oneOf,
        );
      }
      case "bytes":
        return typed(
          "binary()",
          ...bounds({ min_length: schema.minLength, max_length: schema.maxLength }),
        );
      case "cid-link":
        return typed("String.t()");
      case "blob":
        return typed(
          `${top}.Blob.t()`,
          ["accept", schema.accept?.includes("*/*") ? undefined : schema.accept?.map(elixirString)],
          ...bounds({ max_size: schema.maxSize }),
        );
      case "unknown":
        return typed(`${top}.Schema.object()`);
      case "array": {
        const { spec, pairs } = this.convert(schema.items, owner, `${key} item`);
        return typed(
          spec,
          ...bounds({ min_items: schema.minLength, max_items: schema.maxLength }),
          ["items", { pairs }],
        );
      }
      case "object": {
        const name = this.names.below(owner, pascalCase(key, "Field"));
        this.declare(
          name,
          describeInMarkdown(schema.description) || `A part of \`${owner}\`.`,
          schema,
        );
        return moduleNamed(name);
      }
      case "union": {
        const members = this.index
          .membersOf(schema, this.nsid)
          .map(({ ref }) => this.names.of(ref));
        const isOpen = takesOthers(this.index, schema, this.nsid);
        const spec = [
          ...members.map((name) => `${name}.t()`),
          ...(isOpen ? [`${top}.Schema.object()`] : []),
        ];
        return {
          ...typed("", ["members", members], ["closed", flag(!isOpen)]),
          spec: spec.length ? spec : ["none()"],
        };
      }
      case "ref": {
        const found = this.index.resolve(schema.ref, this.nsid);
        if (found?.def.type === "token")
          return this.convert({ type: "string", const: found.ref }, owner, key);
        return found && dataOf(found.def)
          ? moduleNamed(this.names.of(found.ref))
          : { spec: [`${top}.Schema.json()`], pairs: [["type", ":any"]] };
      }
    }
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
