import type { IndexedDef, LexiconIndex } from "../../lexicon/lexicon-index.js";
import {
  getDataSchema,
  type Field,
  type ObjectSchema,
  type Params,
  type StringSchema,
} from "../../lexicon/types.js";
import { pascalCase, snakeCase } from "../identifiers.js";
import { describeInMarkdown, markdownCode } from "../prose/doc-comments.js";
import {
  acceptsUnlistedMembers,
  getObjectFields,
  isAlwaysTagged,
  type ObjectField,
} from "../schema-helpers.js";
import type { StableNamer } from "../stable-names/name-registry.js";
import type { Crate, MethodType, RustModule } from "./crate-layout.js";
import { NAME_SCOPES } from "./name-scopes.js";
import { printStringEnum, printUnion, type EnumDeclaration } from "./print-enums.js";
import { printStruct, type RustField, type RustStruct } from "./print-structs.js";
import {
  joinSections,
  printAssignment,
  printBlock,
  printDocComment,
  toFieldName,
} from "./print-syntax.js";
import { getEnumValues, printChecks, printValidateImpl } from "./print-validation.js";

/** The name and docs to use if a schema needs a type of its own. */
interface TypeDeclaration {
  name: string;
  docs: string;
  /** The type's key in the name registry. Defaults to its name. */
  key?: string;
  /** The def that contains the type by value, with no list or union in between. */
  ownerRef?: string;
}

/** Declares the types of one module, and collects the imports that they need. */
export class TypeWriter {
  readonly items: string[][] = [];
  private readonly aliases = new Map<RustModule, string>();
  private readonly index: LexiconIndex;

  constructor(
    private readonly crate: Crate,
    private readonly module: RustModule,
  ) {
    this.index = crate.index;
  }

  get imports(): string[] {
    return [...this.aliases].map(
      ([{ path }, alias]) =>
        `crate::${path.join("::")}${alias === path.at(-1) ? "" : ` as ${alias}`}`,
    );
  }

  getMethodTypeName(type: MethodType): string {
    return this.module.methodTypes.get(type) ?? type;
  }

  toEnumDeclaration({ name, docs }: TypeDeclaration): EnumDeclaration {
    return {
      name,
      docs,
      registry: this.crate.registry,
      scope: NAME_SCOPES.variants(this.module.prefix, name),
    };
  }

  /** Declares a type whose name is already reserved, followed by the inline types that it needs. */
  declare(schema: Field | Params, declaration: TypeDeclaration, def?: IndexedDef): void {
    const slot = this.items.push([]) - 1;
    this.items[slot] = this.printItem(schema, declaration, def);
  }

  private printItem(
    schema: Field | Params,
    declaration: TypeDeclaration,
    def?: IndexedDef,
  ): string[] {
    switch (schema.type) {
      case "object":
      case "params":
        return printStruct(this.buildStruct(schema, declaration, def));
      case "union": {
        const nsid = this.module.prefix;
        const members = this.index
          .getUnionMembers(schema, nsid)
          .map((member) => ({ ...member, type: this.importType(member) }));
        return printUnion(
          this.toEnumDeclaration(declaration),
          members,
          acceptsUnlistedMembers(this.index, schema, nsid),
        );
      }
      case "ref":
        return [
          ...printDocComment(declaration.docs),
          ...printAssignment(
            `pub type ${declaration.name} =`,
            `${this.getRustType(schema, declaration)};`,
            0,
          ),
        ];
      case "string": {
        const values = getEnumValues(schema);
        return values
          ? this.printEnum(schema, values, declaration, def)
          : this.printNewtype(schema, declaration);
      }
      case "boolean":
      case "integer":
      case "bytes":
      case "cid-link":
      case "blob":
      case "array":
      case "unknown":
        return this.printNewtype(schema, declaration);
      default:
        schema satisfies never;
        return this.printNewtype(schema, declaration);
    }
  }

  private buildStruct(
    schema: ObjectSchema | Params,
    declaration: TypeDeclaration,
    def?: IndexedDef,
  ): RustStruct {
    const { name, docs } = declaration;
    const nsid = this.module.prefix;
    const { registry } = this.crate;
    const objectFields = getObjectFields(this.index, schema, nsid, def !== undefined);
    const namer = registry
      .createNamer(NAME_SCOPES.fields(nsid, name), ["extra"], "_")
      .carryOverRespelledKeys(objectFields.map(({ key }) => key));
    const fields = objectFields.map((field) => this.buildField(field, declaration, namer));
    const required = fields.filter(({ isRequired }) => isRequired);
    return {
      name,
      docs,
      fields,
      parameters: registry.sortInRecordedOrder(NAME_SCOPES.arguments(nsid, name), required),
      isRecord: def?.def.type === "record",
      ref: def?.ref,
      isTagged: def ? isAlwaysTagged(def.def) : false,
    };
  }

  private printEnum(
    schema: StringSchema,
    values: string[],
    declaration: TypeDeclaration,
    def?: IndexedDef,
  ): string[] {
    const variants = values.map((text) => ({
      text,
      docs: describeInMarkdown(this.index.resolve(text)?.def.description),
    }));
    const catchAllDocs =
      "enum" in schema ? undefined : "A value that this version of the lexicon does not know.";
    return joinSections(
      printStringEnum(this.toEnumDeclaration(declaration), variants, catchAllDocs),
      def ? this.printValidation(declaration.name, schema, "self") : [],
    );
  }

  private printNewtype(schema: Field, declaration: TypeDeclaration): string[] {
    const { name, docs } = declaration;
    const inner = this.getRustType(schema, declaration);
    return joinSections(
      [
        ...printDocComment(docs),
        "#[derive(Clone, Debug, PartialEq)]",
        `pub struct ${name}(pub ${inner});`,
      ],
      printBlock("newtype!", [`${name}; ${inner}${inner === "String" ? ", &str" : ""}`]),
      this.printValidation(name, schema, "self.0"),
    );
  }

  private printValidation(typeName: string, schema: Field, value: string): string[] {
    const target = { value, place: "at", depth: 2 };
    return printValidateImpl(typeName, printChecks(this.index, this.module.prefix, schema, target));
  }

  private buildField(field: ObjectField, owner: TypeDeclaration, namer: StableNamer): RustField {
    const { key, schema } = field;
    const type = this.getRustType(schema, {
      name: owner.name + pascalCase(key, "Field"),
      key: `${owner.name}.${key}`,
      docs: `The ${markdownCode(key)} of [\`${owner.name}\`].`,
      ownerRef: owner.ownerRef,
    });
    const preferred = toFieldName(key);
    return {
      ...field,
      name: namer.take(key, preferred, `${preferred.replace(/^r#|_$/g, "")}_field`),
      type,
      takesInto: type.startsWith("Box<") || this.shouldTakeInto(schema),
      printChecks: (target) => printChecks(this.index, this.module.prefix, schema, target),
    };
  }

  /** True for strings, unions, and refs to anything but a struct. */
  private shouldTakeInto(schema: Field): boolean {
    if (schema.type !== "ref") return schema.type === "string" || schema.type === "union";
    const target = this.index.resolve(schema.ref, this.module.prefix)?.def;
    return target !== undefined && target.type !== "object" && target.type !== "record";
  }

  /** Also declares the type, if the schema is an inline object, union or enum. */
  private getRustType(schema: Field, declaration: TypeDeclaration): string {
    const { key = declaration.name } = declaration;
    switch (schema.type) {
      case "boolean":
        return "bool";
      case "integer":
        return "i64";
      case "string":
        return getEnumValues(schema) ? this.declareInlineType(schema, key, declaration) : "String";
      case "bytes":
        return "lex::Bytes";
      case "cid-link":
        return "lex::CidLink";
      case "blob":
        return "lex::Blob";
      case "unknown":
        return "lex::Object";
      case "object":
      case "union":
        return this.declareInlineType(schema, key, declaration);
      case "array": {
        const docs = declaration.docs.replace(/^The (?=`)/, "An item in the ");
        return `Vec<${this.getRustType(schema.items, { name: `${declaration.name}Item`, key, docs })}>`;
      }
      case "ref":
        return this.getReferencedType(schema.ref, declaration.ownerRef);
    }
  }

  private declareInlineType(schema: Field, key: string, declaration: TypeDeclaration): string {
    const name = this.module.typeNames.take(key, declaration.name);
    this.declare(schema, { ...declaration, name, key: undefined });
    return name;
  }

  private getReferencedType(ref: string, ownerRef: string | undefined): string {
    const found = this.index.resolve(ref, this.module.prefix);
    if (found?.def.type === "token") return "String";
    if (!found || !getDataSchema(found.def)) return "lex::Value";
    const type = this.importType(found);
    return ownerRef !== undefined && this.crate.isRecursive(ownerRef, found.ref)
      ? `Box<${type}>`
      : type;
  }

  /** Returns the path of a def's type, and imports its module if that is another one. */
  private importType({ nsid, ref }: IndexedDef): string {
    const module = this.crate.getModule(nsid);
    const name = this.crate.getTypeName(ref) ?? "";
    if (module === this.module) return name;
    const shortAlias = module.path.at(-1) ?? "";
    const longAlias = snakeCase(module.path.slice(-2).join("_"), "n");
    const alias =
      this.aliases.get(module) ??
      this.module.moduleNames.unrecorded.take(
        shortAlias === "defs" ? longAlias : shortAlias,
        longAlias,
      );
    this.aliases.set(module, alias);
    return `${alias}::${name}`;
  }
}
