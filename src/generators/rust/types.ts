import type { IndexedDef, LexiconIndex } from "../../lexicon/lexicon-index.js";
import { dataOf, type Field, type Params } from "../../lexicon/types.js";
import { fieldsOf, isAlwaysTagged, takesOthers, type ObjectField } from "../fields.js";
import { pascalCase, snakeCase } from "../identifiers.js";
import type { KeptNamer } from "../names/record.js";
import { describeInMarkdown, markdownCode } from "../prose/comments.js";
import { checksFor, validateImpl, valuesOfEnum } from "./checks.js";
import type { Crate, MethodType, RustModule } from "./crate.js";
import { printStringEnum, printUnion, type EnumSite } from "./enums.js";
import { SCOPES } from "./scopes.js";
import { printStruct, type RustField } from "./structs.js";
import { assignment, braced, docComment, fieldName, spaced } from "./syntax.js";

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
interface Site {
  name: string;
  docs: string;
  /** What the record of names knows it by, if not by its name. */
  key?: string;
  /** The def that holds it by value. */
  holder?: string;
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

  methodType(type: MethodType): string {
    return this.module.methodTypes.get(type) ?? type;
  }

  enumSite({ name, docs }: Site): EnumSite {
    return {
      name,
      docs,
      record: this.crate.record,
      scope: SCOPES.variants(this.module.prefix, name),
    };
  }

  /** Declares a type under a name that is already taken for it. What it needs in turn comes after it. */
  declare(schema: Field | Params, site: Site, def?: IndexedDef): void {
    const place = this.items.push([]) - 1;
    this.items[place] = this.itemFor(schema, site, def);
  }

  private itemFor(schema: Field | Params, site: Site, def?: IndexedDef): string[] {
    const { name, docs } = site;
    const nsid = this.module.prefix;
    if (schema.type === "object" || schema.type === "params") {
      const { record } = this.crate;
      const written = fieldsOf(this.index, schema, nsid, def !== undefined);
      const namer = record
        .namer(SCOPES.fields(nsid, name), ["extra"], "_")
        .followRespellings(written.map(({ key }) => key));
      const fields = written.map((field) => this.fieldFor(field, site, namer));
      const required = fields.filter(({ isRequired }) => isRequired);
      return printStruct({
        name,
        docs,
        fields,
        parameters: record.ordered(SCOPES.arguments(nsid, name), required),
        isRecord: def?.def.type === "record",
        ref: def?.ref,
        isTagged: def ? isAlwaysTagged(def.def) : false,
      });
    }
    if (schema.type === "union") {
      const members = this.index
        .membersOf(schema, nsid)
        .map((member) => ({ ...member, type: this.pathTo(member) }));
      return printUnion(this.enumSite(site), members, takesOthers(this.index, schema, nsid));
    }
    if (schema.type === "ref")
      return [
        ...docComment(docs),
        ...assignment(`pub type ${name} =`, `${this.typeOf(schema, site)};`, 0),
      ];

    const values = valuesOfEnum(schema)?.map((text) => ({
      text,
      docs: describeInMarkdown(this.index.resolve(text)?.def.description),
    }));
    const checks = checksFor(this.index, nsid, schema, {
      value: values ? "self" : "self.0",
      at: "at",
      depth: 2,
    });
    if (values) {
      const other =
        "enum" in schema ? undefined : "A value that this version of the lexicon does not know.";
      return spaced(
        printStringEnum(this.enumSite(site), values, other),
        def ? validateImpl(name, checks) : [],
      );
    }
    const inner = this.typeOf(schema, site);
    return spaced(
      [
        ...docComment(docs),
        "#[derive(Clone, Debug, PartialEq)]",
        `pub struct ${name}(pub ${inner});`,
      ],
      braced("newtype!", [`${name}; ${inner}${inner === "String" ? ", &str" : ""}`]),
      validateImpl(name, checks),
    );
  }

  private fieldFor(field: ObjectField, owner: Site, namer: KeptNamer): RustField {
    const { key, schema } = field;
    const docs = `The ${markdownCode(key)} of [\`${owner.name}\`].`;
    const type = this.typeOf(schema, {
      name: owner.name + pascalCase(key, "Field"),
      key: `${owner.name}.${key}`,
      docs,
      holder: owner.holder,
    });
    const wanted = fieldName(key);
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
      checks: (checked) => checksFor(this.index, this.module.prefix, schema, checked),
    };
  }

  private typeOf(schema: Field, site: Site): string {
    const { key = site.name } = site;
    if (schema.type === "array") {
      const docs = site.docs.replace(/^The (?=`)/, "An item in the ");
      return `Vec<${this.typeOf(schema.items, { name: `${site.name}Item`, key, docs })}>`;
    }
    if (schema.type === "ref") {
      const found = this.index.resolve(schema.ref, this.module.prefix);
      if (found?.def.type === "token") return "String";
      if (!found || !dataOf(found.def)) return "lex::Value";
      const isRecursive =
        site.holder !== undefined && this.crate.leadsBackTo(site.holder, found.ref);
      return isRecursive ? `Box<${this.pathTo(found)}>` : this.pathTo(found);
    }
    if (schema.type !== "object" && schema.type !== "union" && !valuesOfEnum(schema))
      return LEAF_TYPES[schema.type];
    const name = this.module.typeNames.take(key, site.name);
    this.declare(schema, { ...site, name, key: undefined });
    return name;
  }

  private pathTo({ nsid, ref }: IndexedDef): string {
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
