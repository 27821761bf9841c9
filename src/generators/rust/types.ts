import type { IndexedDef, LexiconIndex } from "../../lexicon/lexicon-index.js";
import { dataOf, type Field, type Params } from "../../lexicon/types.js";
import { getObjectFields, isAlwaysTagged, acceptsUnlistedMembers, type ObjectField } from "../fields.js";
import { pascalCase, snakeCase } from "../identifiers.js";
import type { StableNamer } from "../names/record.js";
import { describeInMarkdown, markdownCode } from "../prose/comments.js";
import { printChecks, printValidateImpl, getEnumValues } from "./checks.js";
import type { Crate, MethodType, RustModule } from "./crate.js";
import { printStringEnum, printUnion, type EnumDeclaration } from "./enums.js";
import { NAME_SCOPES } from "./scopes.js";
import { printStruct, type RustField } from "./structs.js";
import { printAssignment, printBlock, printDocComment, toFieldName, joinSections } from "./syntax.js";

const LEAF_TYPES = {
  boolean: "bool",
  integer: "i64",
  string: "String",
  bytes: "lex::Bytes",
  "cid-link": "lex::CidLink",
  blob: "lex::Blob",
  unknown: "lex::Object",
};

/** Where a schema stands, for the name and the docs of a type that it needs. */
interface TypeDeclaration {
  name: string;
  docs: string;
  /** What the record of names knows it by, if not by its name. */
  key?: string;
  /** The def that holds it by value. */
  ownerRef?: string;
}

/** Declares the types of one module, and gathers what it must import. */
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

  /** Declares a type under a name that is already taken for it. What it needs in turn comes after it. */
  declare(schema: Field | Params, site: TypeDeclaration, def?: IndexedDef): void {
    const place = this.items.push([]) - 1;
    this.items[place] = this.printItem(schema, site, def);
  }

  private printItem(schema: Field | Params, site: TypeDeclaration, def?: IndexedDef): string[] {
    const { name, docs } = site;
    const nsid = this.module.prefix;
    if (schema.type === "object" || schema.type === "params") {
      const { registry: record } = this.crate;
      const written = getObjectFields(this.index, schema, nsid, def !== undefined);
      const namer = record
        .createNamer(NAME_SCOPES.fields(nsid, name), ["extra"], "_")
        .carryOverRespelledKeys(written.map(({ key }) => key));
      const fields = written.map((field) => this.buildField(field, site, namer));
      const required = fields.filter(({ isRequired }) => isRequired);
      return printStruct({
        name,
        docs,
        fields,
        parameters: record.sortInRecordedOrder(NAME_SCOPES.arguments(nsid, name), required),
        isRecord: def?.def.type === "record",
        ref: def?.ref,
        isTagged: def ? isAlwaysTagged(def.def) : false,
      });
    }
    if (schema.type === "union") {
      const members = this.index
        .membersOf(schema, nsid)
        .map((member) => ({ ...member, type: this.importType(member) }));
      return printUnion(this.toEnumDeclaration(site), members, acceptsUnlistedMembers(this.index, schema, nsid));
    }
    if (schema.type === "ref")
      return [
        ...printDocComment(docs),
        ...printAssignment(`pub type ${name} =`, `${this.getRustType(schema, site)};`, 0),
      ];

    const values = getEnumValues(schema)?.map((text) => ({
      text,
      docs: describeInMarkdown(this.index.resolve(text)?.def.description),
    }));
    const checks = printChecks(this.index, nsid, schema, {
      value: values ? "self" : "self.0",
      place: "at",
      depth: 2,
    });
    if (values) {
      const other =
        "enum" in schema ? undefined : "A value that this version of the lexicon does not know.";
      return joinSections(
        printStringEnum(this.toEnumDeclaration(site), values, other),
        def ? printValidateImpl(name, checks) : [],
      );
    }
    const inner = this.getRustType(schema, site);
    return joinSections(
      [
        ...printDocComment(docs),
        "#[derive(Clone, Debug, PartialEq)]",
        `pub struct ${name}(pub ${inner});`,
      ],
      printBlock("newtype!", [`${name}; ${inner}${inner === "String" ? ", &str" : ""}`]),
      printValidateImpl(name, checks),
    );
  }

  private buildField(field: ObjectField, owner: TypeDeclaration, namer: StableNamer): RustField {
    const { key, schema } = field;
    const docs = `The ${markdownCode(key)} of [\`${owner.name}\`].`;
    const type = this.getRustType(schema, {
      name: owner.name + pascalCase(key, "Field"),
      key: `${owner.name}.${key}`,
      docs,
      ownerRef: owner.ownerRef,
    });
    const wanted = toFieldName(key);
    const target =
      schema.type === "ref" ? this.index.resolve(schema.ref, this.module.prefix)?.def : schema;
    return {
      ...field,
      name: namer.take(key, wanted, `${wanted.replace(/^r#|_$/g, "")}_field`),
      type,
      takesInto:
        type.startsWith("Box<") ||
        /^(string|token|union)$/.test(target?.type ?? "") ||
        (target !== schema && !/^(object|record)$/.test(target?.type ?? "object")),
      printChecks: (checked) => printChecks(this.index, this.module.prefix, schema, checked),
    };
  }

  private getRustType(schema: Field, site: TypeDeclaration): string {
    const { key = site.name } = site;
    if (schema.type === "array") {
      const docs = site.docs.replace(/^The (?=`)/, "An item in the ");
      return `Vec<${this.getRustType(schema.items, { name: `${site.name}Item`, key, docs })}>`;
    }
    if (schema.type === "ref") {
      const found = this.index.resolve(schema.ref, this.module.prefix);
      if (found?.def.type === "token") return "String";
      if (!found || !dataOf(found.def)) return "lex::Value";
      const isRecursive =
        site.ownerRef !== undefined && this.crate.isRecursive(site.ownerRef, found.ref);
      return isRecursive ? `Box<${this.importType(found)}>` : this.importType(found);
    }
    if (schema.type !== "object" && schema.type !== "union" && !getEnumValues(schema))
      return LEAF_TYPES[schema.type];
    const name = this.module.typeNames.take(key, site.name);
    this.declare(schema, { ...site, name, key: undefined });
    return name;
  }

  private importType({ nsid, ref }: IndexedDef): string {
    const [home, name] = [this.crate.moduleOf(nsid), this.crate.nameOf(ref) ?? ""];
    if (home === this.module) return name;
    const last = home.path.at(-1) ?? "";
    const longer = snakeCase(home.path.slice(-2).join("_"), "n");
    const alias =
      this.aliases.get(home) ??
      this.module.moduleNames.unrecorded.take(last === "defs" ? longer : last, longer);
    this.aliases.set(home, alias);
    return `${alias}::${name}`;
  }
}
