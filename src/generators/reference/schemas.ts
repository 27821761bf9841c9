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
import { inlineCode, paragraph, joinWithConjunction, type Block, type Inline } from "../prose/model.js";
import type { NestedDef, PageBlock, Row } from "./model.js";

/** The rows of other defs that one list of fields shows in place, so that a page grows only with its own lexicon. */
const NESTING_LIMITS = { rows: { main: 160, other: 40 }, depth: 3 };

/** A row whose refs are yet to be followed. */
interface PendingRow {
  row: Row;
  trail: Trail;
}

/** Says what the schemas of one lexicon are, with links to the defs that they name. */
export class SchemaDescriber {
  constructor(
    private readonly index: LexiconIndex,
    private readonly nsid: string,
    private readonly shouldNestRefs: boolean,
  ) {}

  /** Plain code, if the def was not found. */
  linkTo(ref: string, from = this.nsid): Inline {
    const found = this.index.resolve(ref, from);
    if (!found) return inlineCode(canonicalRef(ref, from));
    const label = found.nsid === this.nsid && found.name !== "main" ? `#${found.name}` : found.ref;
    return { kind: "link", to: { nsid: found.nsid, def: found.name }, content: [inlineCode(label)] };
  }

  /** For a schema that stands alone, as a def or a body does. */
  describe(schema: Field | Params, of = "Field", def?: IndexedDef): PageBlock[] {
    const start = Trail.start(schema, this.nsid, def);
    const isObjectRef =
      schema.type === "ref" && this.index.resolve(schema.ref, this.nsid)?.def.type !== "array";
    const [held] = (isObjectRef ? this.findReferencedObjects(start) : []).filter(
      ({ schema: each }) => each.type === "object" && estimateRowCount(each) <= NESTING_LIMITS.rows.main,
    );
    const openings = this.buildRows(held ?? start, "");
    const rows = openings.map(({ row }) => row);
    const own: Row = { name: "", tags: [], description: [], nested: this.listUnionMembers(schema, this.nsid) };
    const budget = NESTING_LIMITS.rows[def && def.name !== "main" ? "other" : "main"];
    if (this.shouldNestRefs)
      this.nestReferencedDefs(held ? openings : [{ row: own, trail: start }, ...openings], budget, !def);

    const fields: PageBlock[] = rows.length ? [{ kind: "rows", of, rows }] : [];
    if (schema.type === "object" || schema.type === "params")
      return rows.length ? fields : [paragraph("No fields.")];
    const limits = limitsInWords(schema);
    return [
      paragraph("Type: ", ...this.describeType(schema, this.nsid)),
      ...getItemDescription(schema),
      ...(limits.length ? [{ kind: "limits", content: limits } as const] : []),
      ...this.buildNotes(start),
      { kind: "nested", nested: own.nested ?? [] },
      ...fields,
    ];
  }

  private describeType(schema: Field, nsid: string): Inline[] {
    if (schema.type === "ref") return [this.linkTo(schema.ref, nsid)];
    if (schema.type === "array") return ["array of ", ...this.describeType(schema.items, nsid)];
    if (schema.type === "union") return [schema.closed ? "closed union" : "open union"];
    if (schema.type === "unknown") return ["any object"];
    return [schema.type === "string" && schema.format ? `string (${schema.format})` : schema.type];
  }

  /** The fields of an object that is written in place follow their holder, under dotted names. */
  private buildRows(holder: Trail, prefix: string): PendingRow[] {
    const { schema, nsid } = holder;
    if (schema.type === "array") return this.buildRows(holder.toItems(schema.items), `${prefix}[]`);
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
        name: inlineCode(name),
        type: this.describeType(field, nsid),
        tags,
        about: [
          ...parseDescription(withoutTargets(field.description) ?? field.description),
          ...getItemDescription(field),
        ],
        limits: limitsInWords(field),
        notes: this.buildNotes(trail),
        nested: this.listUnionMembers(field, nsid),
      };
      return [{ row, trail }, ...this.buildRows(trail, name)];
    });
  }

  private listUnionMembers(schema: Field | Params, nsid: string): NestedDef[] {
    if (schema.type === "array") return this.listUnionMembers(schema.items, nsid);
    const refs = new Set(schema.type === "union" ? this.index.refsIn(nsid, schema) : []);
    return [...refs].map((ref) => ({ ref, link: this.linkTo(ref), rows: [] }));
  }

  /** Nearer refs come first, while there is room. */
  private nestReferencedDefs(queue: PendingRow[], room: number, isBody: boolean): void {
    for (const { row, trail } of queue) {
      for (const inner of room > 0 && trail.within.length <= NESTING_LIMITS.depth
        ? this.findReferencedObjects(trail)
        : []) {
        const size = inner.schema.type === "object" ? estimateRowCount(inner.schema) : 0;
        if (size === 0 || size > room || !inner.def) continue;
        const openings = this.buildRows(inner, "");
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
  private findReferencedObjects(trail: Trail): Trail[] {
    const { schema, nsid, within } = trail;
    if (schema.type === "array") return this.findReferencedObjects(trail.toItems(schema.items));
    if (schema.type !== "ref" && schema.type !== "union") return [];
    return [...new Set(this.index.refsIn(nsid, schema))].flatMap((ref) => {
      const found = within.includes(ref) ? undefined : this.index.resolve(ref);
      const data = found && dataOf(found.def);
      if (data?.type === "array" && found && within.length <= NESTING_LIMITS.depth)
        return this.findReferencedObjects(trail.toDef(found, data));
      return found && data?.type === "object" ? trail.toDef(found, data) : [];
    });
  }

  private buildNotes(trail: Trail): Block[] {
    const { schema, nsid, holder, name } = trail;
    if (schema.type === "params") return [];
    if (schema.type === "array") return this.buildNotes(trail.toItems(schema.items));
    // The row of a strong ref says it for the `uri` inside, as a def's description does for the def.
    const isSaid = !holder || (name === "uri" && isLikeStrongRef(holder.schema));
    const isStated = trail.descriptions.some((text) => withoutTargets(text) !== undefined);
    const isLinkDef = (ref: string): boolean =>
      isLink(this.index.resolve(ref)?.def ?? { type: "unknown" }, nsid);
    const { records, isGuess } =
      !isSaid && (isStated || isLink(schema, nsid, isLinkDef))
        ? LinkTargets.for(this.index).of(trail)
        : { records: [] };
    const targets = joinWithConjunction(records.map((each) => this.linkTo(each)));
    return [
      ...(records.length
        ? [
            isGuess
              ? paragraph("Probably points to ", ...targets, " (a guess).")
              : paragraph("Points to ", ...targets, "."),
          ]
        : []),
      ...this.describeChoices(schema, nsid),
    ];
  }

  private describeChoices(schema: Field, nsid: string): Block[] {
    const list = (items: Inline[]): Block => ({
      kind: "list",
      items: items.map((item) => [paragraph(item)]),
    });
    if (schema.type === "union" && schema.refs.length > 0) {
      const lead = paragraph(
        "Its ",
        inlineCode("$type"),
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
        ? { kind: "link", to: { nsid: token.nsid, def: token.name }, content: [inlineCode(value)] }
        : inlineCode(value);
    };
    const values = schema.knownValues.map(shown);
    const lead = "Known values, of which more may come:";
    const isShort = schema.knownValues.every(({ length }) => length < 24);
    return isShort
      ? [paragraph(`${lead} `, ...joinWithConjunction(values, "and"), ".")]
      : [paragraph(lead), list(values)];
  }
}

function getItemDescription(schema: Field): Block[] {
  let item = schema;
  while (item.type === "array") item = item.items;
  return item === schema
    ? []
    : parseDescription(withoutTargets(item.description) ?? item.description);
}

const rowCountCache = new WeakMap<ObjectSchema, number>();

/** In rows of a usual length, so that a field with a thousand known values counts for many. */
function estimateRowCount(schema: ObjectSchema): number {
  const { properties } = schema;
  const size =
    rowCountCache.get(schema) ??
    Math.max(Object.keys(properties).length, Math.floor(JSON.stringify(properties).length / 300));
  rowCountCache.set(schema, size);
  return size;
}
