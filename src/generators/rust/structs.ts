import type { ObjectField } from "../fields.js";
import { stringLiteral } from "../literals.js";
import { describeInMarkdown, markdownCode } from "../prose/comments.js";
import { validateImpl, type Checked } from "./checks.js";
import {
  assignment,
  braced,
  callStatement,
  docComment,
  fits,
  functionItem,
  indent,
  spaced,
} from "./syntax.js";

/** A field of a struct, with its type apart from what makes it optional or nullable. */
export interface RustField extends ObjectField {
  name: string;
  type: string;
  /** Whether a constructor is kinder for taking `impl Into<…>`. */
  takesInto: boolean;
  checks(checked: Checked): string[];
}

export interface RustStruct {
  name: string;
  docs: string;
  fields: RustField[];
  /** The required fields, in the order that `new` takes them. */
  parameters: RustField[];
  isRecord: boolean;
  /** Its `$type`, if it is a def. */
  ref?: string;
  isTagged: boolean;
}

export function printStruct(struct: RustStruct): string[] {
  const { name, docs, fields, ref = "", isTagged } = struct;
  const declarations = fields.flatMap((field) => {
    const states =
      !field.isRequired && field.mayBeNull ? "\n\n`None` is absent, and `Some(None)` is null." : "";
    const about =
      describeInMarkdown(field.schema.description, field.schema) ||
      `The ${markdownCode(field.key)} field.`;
    return [
      ...docComment(about + states),
      ...assignment(`pub ${field.name}:`, `${fullTypeOf(field)},`, 1),
    ];
  });
  const keys = fields.map(
    (field) =>
      `${field.isRequired ? "required" : "optional"} ${stringLiteral(field.key)} => ${field.name},`,
  );
  const isDefault = fields.every(({ isRequired }) => !isRequired);
  return spaced(
    [
      ...docComment(docs),
      `#[derive(Clone, Debug, ${isDefault ? "Default, " : ""}PartialEq)]`,
      ...braced(`pub struct ${name}`, [
        ...declarations,
        "/// Fields that the lexicon does not have. They are written back as they came.",
        "pub extra: lex::Object,",
      ]),
    ],
    braced("object!", [`${name}${isTagged ? ` tagged ${stringLiteral(ref)}` : ""};`, ...keys]),
    braced(
      `impl ${name}`,
      spaced(
        ref
          ? [
              "/// Its `$type`.",
              ...assignment("pub const TYPE: &'static str =", `${stringLiteral(ref)};`, 1),
            ]
          : [],
        constructorOf(struct),
        recordConstructorOf(struct),
        ...fields.filter(({ isRequired }) => !isRequired).map(setterOf),
      ),
    ),
    struct.isRecord
      ? braced(`impl lex::Record for ${name}`, ["const NSID: &'static str = NSID;"])
      : [],
    validateImpl(name, [...fields.flatMap(fieldChecks), ...extraChecks(struct)]),
  );
}

const valueTypeOf = ({ type, mayBeNull }: RustField): string =>
  mayBeNull ? `Option<${type}>` : type;

const fullTypeOf = (field: RustField): string =>
  field.isRequired ? valueTypeOf(field) : `Option<${valueTypeOf(field)}>`;

const isConverted = ({ takesInto, mayBeNull }: RustField): boolean => takesInto && !mayBeNull;

const parameterOf = (field: RustField, name: string): string =>
  `${name}: ${isConverted(field) ? `impl Into<${field.type}>` : valueTypeOf(field)}`;

function constructorOf({ fields, parameters: required }: RustStruct): string[] {
  if (required.length === 0)
    return [
      "/// With no field set.",
      ...functionItem("pub fn new", [], "Self", ["Self::default()"], 1),
    ];
  const values = fields.flatMap((field) => {
    if (!field.isRequired) return `${field.name}: None,`;
    return isConverted(field)
      ? assignment(`${field.name}:`, `${field.name}.into(),`, 3)
      : `${field.name},`;
  });
  const parameters = required.map((field) => parameterOf(field, field.name));
  return [
    "/// With the required fields.",
    ...functionItem(
      "pub fn new",
      parameters,
      "Self",
      braced("Self", [...values, "extra: lex::Object::new(),"]),
      1,
    ),
  ];
}

/** For what is shaped like the input of `createRecord`. */
function recordConstructorOf({ parameters }: RustStruct): string[] {
  const find = (names: RegExp, type: string): RustField | undefined =>
    parameters.find((each) => names.test(each.name) && valueTypeOf(each) === type);
  const [collection, record] = [
    find(/^collection$/, "String"),
    find(/^(record|value)$/, "lex::Object"),
  ];
  if (!collection || !record) return [];
  const others = parameters.filter((each) => each !== collection && each !== record);
  return [
    "/// With a typed record, which is validated and gives the `collection`.",
    ...functionItem(
      "pub fn for_record",
      [...others.map((each) => parameterOf(each, each.name)), `${record.name}: &impl lex::Record`],
      "lex::Checked<Self>",
      [
        `let (collection, ${record.name}) = (${record.name}.nsid(), ${record.name}.to_unknown()?);`,
        ...callStatement(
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

function setterOf(field: RustField): string[] {
  const plain = field.name.replace("r#", "");
  const body = [
    ...assignment(`self.${field.name} =`, `Some(value${isConverted(field) ? ".into()" : ""});`, 2),
    "self",
  ];
  return [
    `/// Sets \`${plain}\`.`,
    "#[must_use]",
    ...functionItem(
      `pub fn with_${plain}`,
      ["mut self", parameterOf(field, "value")],
      "Self",
      body,
      1,
    ),
  ];
}

function fieldChecks(field: RustField): string[] {
  const wrappers = Number(!field.isRequired) + Number(field.mayBeNull);
  const value = wrappers ? "value" : `self.${field.name}`;
  const checks = field.checks({ value, at: "field", depth: wrappers ? 3 : 2 });
  if (checks.length === 0) return [];
  const statements = [`let field = at.field(${stringLiteral(field.key)});`, ...checks];
  const pattern = wrappers === 2 ? "Some(Some(value))" : "Some(value)";
  if (!wrappers) return statements;
  const head = `if let ${pattern} = &self.${field.name}`;
  if (fits(`${head} {`, 2)) return braced(head, statements);
  return [
    ...assignment(`if let ${pattern} =`, `&self.${field.name}`, 2),
    "{",
    ...indent(statements),
    "}",
  ];
}

function extraChecks({ ref }: RustStruct): string[] {
  return [...(ref ? ["at.own_type(&self.extra, Self::TYPE);"] : []), "at.check(&self.extra);"];
}
