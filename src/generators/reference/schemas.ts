import { isDeprecated } from "../../lexicon/deprecation.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { canonicalRef } from "../../lexicon/refs.js";
import { isNullable, type Field, type Params } from "../../lexicon/types.js";
import { parseDescription } from "../prose/description.js";
import { limitsInWords } from "../prose/limits.js";
import { inCode, paragraph, series, type Block, type Inline } from "../prose/model.js";
import type { Passage, Row } from "./model.js";

/** Says what the schemas of one lexicon are, with links to the defs that they name. */
export class SchemaWriter {
  constructor(
    private readonly index: LexiconIndex,
    private readonly nsid: string,
  ) {}

  /** Plain code, if the def was not found. */
  linkTo(ref: string): Inline {
    const found = this.index.resolve(ref, this.nsid);
    if (!found) return inCode(canonicalRef(ref, this.nsid));
    const label = found.nsid === this.nsid && found.name !== "main" ? `#${found.name}` : found.ref;
    return { kind: "link", to: { nsid: found.nsid, def: found.name }, content: [inCode(label)] };
  }

  /** For a schema that stands alone, as a def or a body does. */
  passagesFor(schema: Field | Params, of = "Field"): Passage[] {
    const rows = this.rowsIn(schema, "");
    const fields: Passage[] = rows.length ? [{ kind: "rows", of, rows }] : [];
    if (schema.type === "object" || schema.type === "params")
      return rows.length ? fields : [paragraph("No fields.")];
    return [paragraph("Type: ", ...this.typeOf(schema)), ...this.detailsOf(schema), ...fields];
  }

  private typeOf(schema: Field): Inline[] {
    if (schema.type === "ref") return [this.linkTo(schema.ref)];
    if (schema.type === "array") return ["array of ", ...this.typeOf(schema.items)];
    if (schema.type === "union") return [schema.closed ? "closed union" : "open union"];
    if (schema.type === "unknown") return ["any object"];
    return [schema.type === "string" && schema.format ? `string (${schema.format})` : schema.type];
  }

  /** The fields of an object that is written in place follow their holder, under dotted names. */
  private rowsIn(schema: Field | Params, prefix: string): Row[] {
    if (schema.type === "array") return this.rowsIn(schema.items, `${prefix}[]`);
    if (schema.type !== "object" && schema.type !== "params") return [];
    return Object.entries(schema.properties).flatMap(([key, field]) => {
      const name = prefix ? `${prefix}.${key}` : key;
      const tags = [
        schema.required?.includes(key) ? "required" : "",
        isNullable(schema, key) ? "nullable" : "",
        isDeprecated(field) ? "deprecated" : "",
      ].filter(Boolean);
      const about = [...parseDescription(field.description), ...this.detailsOf(field)];
      return [
        { name: inCode(name), type: this.typeOf(field), tags, about },
        ...this.rowsIn(field, name),
      ];
    });
  }

  private detailsOf(schema: Field): Block[] {
    const limits = limitsInWords(schema);
    let item = schema;
    while (item.type === "array") item = item.items;
    return [
      ...(item === schema ? [] : parseDescription(item.description)),
      ...(limits.length ? [paragraph(...limits)] : []),
      ...this.choicesOf(item),
    ];
  }

  private choicesOf(schema: Field): Block[] {
    const list = (items: Inline[]): Block => ({
      kind: "list",
      items: items.map((item) => [paragraph(item)]),
    });
    if (schema.type === "union" && schema.refs.length > 0) {
      const lead = paragraph(
        "Its ",
        inCode("$type"),
        schema.closed ? " is one of:" : " is one of these, or one added later:",
      );
      return [lead, list(schema.refs.map((ref) => this.linkTo(ref)))];
    }
    if (schema.type === "ref" && !this.index.resolve(schema.ref, this.nsid))
      return [paragraph("It is defined elsewhere.")];
    if (schema.type !== "string" || !schema.knownValues?.length) return [];
    const shown = (value: string): Inline => {
      const token = this.index.resolve(value);
      return token
        ? { kind: "link", to: { nsid: token.nsid, def: token.name }, content: [inCode(value)] }
        : inCode(value);
    };
    const values = schema.knownValues.map(shown);
    const lead = "Known values, of which more may come:";
    const isShort = schema.knownValues.every(({ length }) => length < 24);
    return isShort
      ? [paragraph(`${lead} `, ...series(values, "and"), ".")]
      : [paragraph(lead), list(values)];
  }
}
