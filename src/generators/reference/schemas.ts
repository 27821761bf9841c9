import { LinkTargets } from "../../data/links/targets.js";
import { Trail } from "../../data/trail.js";
import { isDeprecated } from "../../lexicon/deprecation.js";
import type { IndexedDef, LexiconIndex } from "../../lexicon/lexicon-index.js";
import { isLikeStrongRef, isLink, withoutTargets } from "../../lexicon/links.js";
import { isNullable, isRequired } from "../../lexicon/presence.js";
import { canonicalRef } from "../../lexicon/refs.js";
import { dataOf, type Field, type ObjectSchema, type Params } from "../../lexicon/types.js";
import { parseDescription } from "../prose/description.js";
import { limitsInWords } from "../prose/limits.js";
import { inCode, paragraph, series, type Block, type Inline } from "../prose/model.js";
import type { Nested, Passage, Row } from "./model.js";

/** The rows of other defs that one list of fields shows in place, so that a page grows only with its own lexicon. */
const NESTED = { rows: { main: 160, other: 40 }, depth: 3 };

/** A row whose refs are yet to be followed. */
interface Opening {
  row: Row;
  trail: Trail;
}

/** Says what the schemas of one lexicon are, with links to the defs that they name. */
export class SchemaWriter {
  constructor(
    private readonly index: LexiconIndex,
    private readonly nsid: string,
    private readonly nestsRefs: boolean,
  ) {}

  /** Plain code, if the def was not found. */
  linkTo(ref: string, from = this.nsid): Inline {
    const found = this.index.resolve(ref, from);
    if (!found) return inCode(canonicalRef(ref, from));
    const label = found.nsid === this.nsid && found.name !== "main" ? `#${found.name}` : found.ref;
    return { kind: "link", to: { nsid: found.nsid, def: found.name }, content: [inCode(label)] };
  }

  /** For a schema that stands alone, as a def or a body does. */
  passagesFor(schema: Field | Params, of = "Field", def?: IndexedDef): Passage[] {
    const start = Trail.start(schema, this.nsid, def);
    const isObjectRef =
      schema.type === "ref" && this.index.resolve(schema.ref, this.nsid)?.def.type !== "array";
    const [held] = (isObjectRef ? this.objectsAt(start) : []).filter(
      ({ schema: each }) => each.type === "object" && sizeOf(each) <= NESTED.rows.main,
    );
    const openings = this.rowsIn(held ?? start, "");
    const rows = openings.map(({ row }) => row);
    const own: Row = { name: "", tags: [], about: [], nested: this.membersOf(schema, this.nsid) };
    const budget = NESTED.rows[def && def.name !== "main" ? "other" : "main"];
    if (this.nestsRefs)
      this.nest(held ? openings : [{ row: own, trail: start }, ...openings], budget, !def);

    const fields: Passage[] = rows.length ? [{ kind: "rows", of, rows }] : [];
    if (schema.type === "object" || schema.type === "params")
      return rows.length ? fields : [paragraph("No fields.")];
    const limits = limitsInWords(schema);
    return [
      paragraph("Type: ", ...this.typeOf(schema, this.nsid)),
      ...itemsDescriptionOf(schema),
      ...(limits.length ? [{ kind: "limits", content: limits } as const] : []),
      ...this.notesOn(start),
      { kind: "nested", nested: own.nested ?? [] },
      ...fields,
    ];
  }

  private typeOf(schema: Field, nsid: string): Inline[] {
    if (schema.type === "ref") return [this.linkTo(schema.ref, nsid)];
    if (schema.type === "array") return ["array of ", ...this.typeOf(schema.items, nsid)];
    if (schema.type === "union") return [schema.closed ? "closed union" : "open union"];
    if (schema.type === "unknown") return ["any object"];
    return [schema.type === "string" && schema.format ? `string (${schema.format})` : schema.type];
  }

  /** The fields of an object that is written in place follow their holder, under dotted names. */
  private rowsIn(holder: Trail, prefix: string): Opening[] {
    const { schema, nsid } = holder;
    if (schema.type === "array") return this.rowsIn(holder.toItems(schema.items), `${prefix}[]`);
    if (schema.type !== "object" && schema.type !== "params") return [];
    return Object.entries(schema.properties).flatMap(([key, field]) => {
      const name = prefix ? `${prefix}.${key}` : key;
      const trail = holder.toField(key, field);
      const tags = [
        isRequired(schema, key) ? "required" : "",
        isNullable(schema, key) ? "nullable" : "",
        isDeprecated(field) ? "deprecated" : "",
      ].filter(Boolean);
      const row = {
        name: inCode(name),
        type: this.typeOf(field, nsid),
        tags,
        about: [
          ...parseDescription(withoutTargets(field.description) ?? field.description),
          ...itemsDescriptionOf(field),
        ],
        limits: limitsInWords(field),
        notes: this.notesOn(trail),
        nested: this.membersOf(field, nsid),
      };
      return [{ row, trail }, ...this.rowsIn(trail, name)];
    });
  }

  private membersOf(schema: Field | Params, nsid: string): Nested[] {
    if (schema.type === "array") return this.membersOf(schema.items, nsid);
    const refs = new Set(schema.type === "union" ? this.index.refsIn(nsid, schema) : []);
    return [...refs].map((ref) => ({ ref, link: this.linkTo(ref), rows: [] }));
  }

  /** Nearer refs come first, while there is room. */
  private nest(queue: Opening[], room: number, isBody: boolean): void {
    for (const { row, trail } of queue) {
      for (const inner of room > 0 && trail.within.length <= NESTED.depth
        ? this.objectsAt(trail)
        : []) {
        const size = inner.schema.type === "object" ? sizeOf(inner.schema) : 0;
        if (size === 0 || size > room || !inner.def) continue;
        const openings = this.rowsIn(inner, "");
        room -= size;
        queue.push(...openings);
        const { ref } = inner.def;
        const rows = openings.map((each) => each.row);
        const member = row.nested?.find((each) => each.ref === ref);
        if (member) member.rows = rows;
        else row.nested?.push({ ref, rows, isOpen: isBody && trail.fields.length === 1 });
      }
    }
  }

  /** The objects that a field refers to, less those that it is inside. */
  private objectsAt(trail: Trail): Trail[] {
    const { schema, nsid, within } = trail;
    if (schema.type === "array") return this.objectsAt(trail.toItems(schema.items));
    if (schema.type !== "ref" && schema.type !== "union") return [];
    return [...new Set(this.index.refsIn(nsid, schema))].flatMap((ref) => {
      const found = within.includes(ref) ? undefined : this.index.resolve(ref);
      const data = found && dataOf(found.def);
      if (data?.type === "array" && found && within.length <= NESTED.depth)
        return this.objectsAt(trail.toDef(found, data));
      return found && data?.type === "object" ? trail.toDef(found, data) : [];
    });
  }

  private notesOn(trail: Trail): Block[] {
    const { schema, nsid, holder, name } = trail;
    if (schema.type === "params") return [];
    if (schema.type === "array") return this.notesOn(trail.toItems(schema.items));
    // The row of a strong ref says it for the `uri` inside, as a def's description does for the def.
    const isSaid = !holder || (name === "uri" && isLikeStrongRef(holder.schema));
    const isStated = trail.descriptions.some((text) => withoutTargets(text) !== undefined);
    const isLinkDef = (ref: string): boolean =>
      isLink(this.index.resolve(ref)?.def ?? { type: "unknown" }, nsid);
    const { records, isGuess } =
      !isSaid && (isStated || isLink(schema, nsid, isLinkDef))
        ? LinkTargets.for(this.index).of(trail)
        : { records: [] };
    const targets = series(records.map((each) => this.linkTo(each)));
    return [
      ...(records.length
        ? [
            isGuess
              ? paragraph("Probably points to ", ...targets, " (a guess).")
              : paragraph("Points to ", ...targets, "."),
          ]
        : []),
      ...this.choicesOf(schema, nsid),
    ];
  }

  private choicesOf(schema: Field, nsid: string): Block[] {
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
      return [lead];
    }
    if (schema.type === "ref" && !this.index.resolve(schema.ref, nsid))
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

function itemsDescriptionOf(schema: Field): Block[] {
  let item = schema;
  while (item.type === "array") item = item.items;
  return item === schema
    ? []
    : parseDescription(withoutTargets(item.description) ?? item.description);
}

const sizes = new WeakMap<ObjectSchema, number>();

/** In rows of a usual length, so that a field with a thousand known values counts for many. */
function sizeOf(schema: ObjectSchema): number {
  const { properties } = schema;
  const size =
    sizes.get(schema) ??
    Math.max(Object.keys(properties).length, Math.floor(JSON.stringify(properties).length / 300));
  sizes.set(schema, size);
  return size;
}
