import { describeInMarkdown, markdownCode } from "../prose/doc-comments.js";
import type { ObjectField } from "../schema-helpers.js";
import { stringLiteral } from "../source-literals.js";
import {
  fitsOnLine,
  indent,
  joinSections,
  printAssignment,
  printBlock,
  printCall,
  printDocComment,
  printFunction,
} from "./print-syntax.js";
import { printValidateImpl, type CheckTarget } from "./print-validation.js";

/** A field of a struct. `type` excludes the `Option`s that make it optional or nullable. */
export interface RustField extends ObjectField {
  name: string;
  type: string;
  /** Whether constructors and setters take `impl Into<…>`, for the caller's convenience. */
  takesInto: boolean;
  printChecks(target: CheckTarget): string[];
}

export interface RustStruct {
  name: string;
  docs: string;
  fields: RustField[];
  /** The required fields, in the order that `new` takes them. */
  parameters: RustField[];
  isRecord: boolean;
  /** The struct's `$type`, if it is a def. */
  ref?: string;
  isTagged: boolean;
}

export function printStruct(struct: RustStruct): string[] {
  const { name, docs, fields, ref = "", isTagged } = struct;
  const declarations = fields.flatMap((field) => {
    const nullNote =
      !field.isRequired && field.isNullable
        ? "\n\n`None` is absent, and `Some(None)` is null."
        : "";
    const description =
      describeInMarkdown(field.schema.description, field.schema) ||
      `The ${markdownCode(field.key)} field.`;
    return [
      ...printDocComment(description + nullNote),
      ...printAssignment(`pub ${field.name}:`, `${getFieldType(field)},`, 1),
    ];
  });
  const keyMappings = fields.map(
    (field) =>
      `${field.isRequired ? "required" : "optional"} ${stringLiteral(field.key)} => ${field.name},`,
  );
  const canDeriveDefault = fields.every(({ isRequired }) => !isRequired);
  return joinSections(
    [
      ...printDocComment(docs),
      `#[derive(Clone, Debug, ${canDeriveDefault ? "Default, " : ""}PartialEq)]`,
      ...printBlock(`pub struct ${name}`, [
        ...declarations,
        "/// Fields that the lexicon does not have. They are written back as they came.",
        "pub extra: lex::Object,",
      ]),
    ],
    printBlock("object!", [
      `${name}${isTagged ? ` tagged ${stringLiteral(ref)}` : ""};`,
      ...keyMappings,
    ]),
    printBlock(
      `impl ${name}`,
      joinSections(
        ref
          ? [
              "/// Its `$type`.",
              ...printAssignment("pub const TYPE: &'static str =", `${stringLiteral(ref)};`, 1),
            ]
          : [],
        printConstructor(struct),
        printRecordConstructor(struct),
        ...fields.filter(({ isRequired }) => !isRequired).map(printSetter),
      ),
    ),
    struct.isRecord
      ? printBlock(`impl lex::Record for ${name}`, ["const NSID: &'static str = NSID;"])
      : [],
    printValidateImpl(name, [
      ...fields.flatMap(printFieldChecks),
      ...printExtraFieldChecks(struct),
    ]),
  );
}

const getValueType = ({ type, isNullable }: RustField): string =>
  isNullable ? `Option<${type}>` : type;

const getFieldType = (field: RustField): string =>
  field.isRequired ? getValueType(field) : `Option<${getValueType(field)}>`;

const needsInto = ({ takesInto, isNullable }: RustField): boolean => takesInto && !isNullable;

const printParameter = (field: RustField, name: string): string =>
  `${name}: ${needsInto(field) ? `impl Into<${field.type}>` : getValueType(field)}`;

function printConstructor({ fields, parameters: required }: RustStruct): string[] {
  if (required.length === 0)
    return [
      "/// With no field set.",
      ...printFunction("pub fn new", [], "Self", ["Self::default()"], 1),
    ];
  const values = fields.flatMap((field) => {
    if (!field.isRequired) return `${field.name}: None,`;
    return needsInto(field)
      ? printAssignment(`${field.name}:`, `${field.name}.into(),`, 3)
      : `${field.name},`;
  });
  const parameters = required.map((field) => printParameter(field, field.name));
  return [
    "/// With the required fields.",
    ...printFunction(
      "pub fn new",
      parameters,
      "Self",
      printBlock("Self", [...values, "extra: lex::Object::new(),"]),
      1,
    ),
  ];
}

/** Prints `for_record`, for a struct that is shaped like the input of `createRecord`. */
function printRecordConstructor({ parameters }: RustStruct): string[] {
  const find = (names: RegExp, type: string): RustField | undefined =>
    parameters.find((each) => names.test(each.name) && getValueType(each) === type);
  const collection = find(/^collection$/, "String");
  const record = find(/^(record|value)$/, "lex::Object");
  if (!collection || !record) return [];
  const others = parameters.filter((each) => each !== collection && each !== record);
  return [
    "/// With a typed record, which is validated and gives the `collection`.",
    ...printFunction(
      "pub fn for_record",
      [
        ...others.map((each) => printParameter(each, each.name)),
        `${record.name}: &impl lex::Record`,
      ],
      "lex::Checked<Self>",
      [
        `let (collection, ${record.name}) = (${record.name}.nsid(), ${record.name}.to_unknown()?);`,
        ...printCall(
          "let built = Self::new",
          parameters.map(({ name }) => name),
          2,
        ),
        "Ok(built)",
      ],
      1,
    ),
  ];
}

function printSetter(field: RustField): string[] {
  const plainName = field.name.replace("r#", "");
  const body = [
    ...printAssignment(
      `self.${field.name} =`,
      `Some(value${needsInto(field) ? ".into()" : ""});`,
      2,
    ),
    "self",
  ];
  return [
    `/// Sets \`${plainName}\`.`,
    "#[must_use]",
    ...printFunction(
      `pub fn with_${plainName}`,
      ["mut self", printParameter(field, "value")],
      "Self",
      body,
      1,
    ),
  ];
}

function printFieldChecks(field: RustField): string[] {
  const optionDepth = Number(!field.isRequired) + Number(field.isNullable);
  const value = optionDepth ? "value" : `self.${field.name}`;
  const checks = field.printChecks({ value, place: "field", depth: optionDepth ? 3 : 2 });
  if (checks.length === 0) return [];
  const statements = [`let field = at.field(${stringLiteral(field.key)});`, ...checks];
  const pattern = optionDepth === 2 ? "Some(Some(value))" : "Some(value)";
  if (!optionDepth) return statements;
  const head = `if let ${pattern} = &self.${field.name}`;
  if (fitsOnLine(`${head} {`, 2)) return printBlock(head, statements);
  return [
    ...printAssignment(`if let ${pattern} =`, `&self.${field.name}`, 2),
    "{",
    ...indent(statements),
    "}",
  ];
}

function printExtraFieldChecks({ ref }: RustStruct): string[] {
  return [...(ref ? ["at.own_type(&self.extra, Self::TYPE);"] : []), "at.check(&self.extra);"];
}
