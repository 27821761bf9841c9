import { LinkTargets } from "../../data/links/infer-link-targets.js";
import { SchemaPath } from "../../data/schema-path.js";
import { isDeprecated } from "../../lexicon/deprecation.js";
import type { IndexedDef, LexiconIndex } from "../../lexicon/lexicon-index.js";
import { hasStrongRefShape, isLink, stripLinkTargets } from "../../lexicon/link-descriptions.js";
import { toCanonicalRef } from "../../lexicon/refs.js";
import { isNullable, isRequired } from "../../lexicon/required-and-nullable.js";
import { getDataSchema, type Field, type ObjectSchema, type Params } from "../../lexicon/types.js";
import { describeConstraints } from "../prose/describe-constraints.js";
import {
  inlineCode,
  joinWithConjunction,
  paragraph,
  type Block,
  type Inline,
} from "../prose/formatted-text.js";
import { parseDescription } from "../prose/parse-description.js";
import type { NestedDef, PageBlock, Row } from "./page-model.js";

/**
 * Limits the rows of other defs that a table shows inline, so that the size of a page depends only
 * on its own lexicon.
 */
const NESTING_LIMITS = { rows: { main: 160, other: 40 }, depth: 3 };

/** A row whose refs have not been followed yet. */
interface PendingRow {
  row: Row;
  trail: SchemaPath;
}

/** Describes the schemas of one lexicon, with links to the defs that they refer to. */
export class SchemaDescriber {
  constructor(
    private readonly index: LexiconIndex,
    private readonly nsid: string,
    private readonly shouldNestRefs: boolean,
  ) {}

  /** Returns plain code instead of a link if the def is not found. */
  linkTo(ref: string, from = this.nsid): Inline {
    const found = this.index.resolve(ref, from);
    if (!found) return inlineCode(toCanonicalRef(ref, from));
    const label = found.nsid === this.nsid && found.name !== "main" ? `#${found.name}` : found.ref;
    return {
      kind: "link",
      to: { nsid: found.nsid, def: found.name },
      content: [inlineCode(label)],
    };
  }

  /** Describes a top-level schema, such as a def or a body. */
  describe(schema: Field | Params, nameHeader = "Field", def?: IndexedDef): PageBlock[] {
    const root = SchemaPath.start(schema, this.nsid, def);
    const expanded = this.findObjectToExpand(root);
    const pending = this.buildRows(expanded ?? root, "");
    const rows = pending.map(({ row }) => row);
    const nested = this.listUnionMembers(schema, this.nsid);
    if (this.shouldNestRefs) {
      // This row is not shown. It only collects the defs that the schema itself refers to.
      const rootRow: Row = { name: "", tags: [], description: [], nested };
      const queue = expanded ? pending : [{ row: rootRow, trail: root }, ...pending];
      const rowBudget = NESTING_LIMITS.rows[def && def.name !== "main" ? "other" : "main"];
      this.nestReferencedDefs(queue, rowBudget, !def);
    }

    const fields: PageBlock[] = rows.length ? [{ kind: "rows", nameHeader, rows }] : [];
    if (schema.type === "object" || schema.type === "params")
      return rows.length ? fields : [paragraph("No fields.")];
    const constraints = describeConstraints(schema);
    return [
      paragraph("Type: ", ...this.describeType(schema, this.nsid)),
      ...getItemDescription(schema),
      ...(constraints.length ? [{ kind: "constraints", content: constraints } as const] : []),
      ...this.buildNotes(root),
      { kind: "nested", nested },
      ...fields,
    ];
  }

  /** A top-level ref to an object shows that object's fields, unless there are too many. */
  private findObjectToExpand(root: SchemaPath): SchemaPath | undefined {
    if (root.schema.type !== "ref") return undefined;
    if (this.index.resolve(root.schema.ref, this.nsid)?.def.type === "array") return undefined;
    return this.findReferencedObjects(root).find(
      ({ schema }) =>
        schema.type === "object" && estimateRowCount(schema) <= NESTING_LIMITS.rows.main,
    );
  }

  private describeType(schema: Field, nsid: string): Inline[] {
    const { type } = schema;
    switch (type) {
      case "ref":
        return [this.linkTo(schema.ref, nsid)];
      case "array":
        return ["array of ", ...this.describeType(schema.items, nsid)];
      case "union":
        return [schema.closed ? "closed union" : "open union"];
      case "unknown":
        return ["any object"];
      case "string":
        return [schema.format ? `string (${schema.format})` : type];
      case "boolean":
      case "integer":
      case "bytes":
      case "cid-link":
      case "blob":
      case "object":
        return [type];
      default:
        schema satisfies never;
        return [type];
    }
  }

  /** The fields of an inline object follow the field that contains it, under dotted names. */
  private buildRows(parent: SchemaPath, prefix: string): PendingRow[] {
    const { schema, nsid } = parent;
    if (schema.type === "array") return this.buildRows(parent.toItems(schema.items), `${prefix}[]`);
    if (schema.type !== "object" && schema.type !== "params") return [];
    return Object.entries(schema.properties).flatMap(([key, field]) => {
      const name = prefix ? `${prefix}.${key}` : key;
      const trail = parent.toField(key, field);
      const tags = [
        isRequired(schema, key) ? "required" : "",
        isNullable(schema, key) ? "nullable" : "",
        isDeprecated(field) ? "deprecated" : "",
      ].filter(Boolean);
      const row = {
        name: inlineCode(name),
        type: this.describeType(field, nsid),
        tags,
        description: [
          ...parseDescription(stripLinkTargets(field.description) ?? field.description),
          ...getItemDescription(field),
        ],
        constraints: describeConstraints(field),
        notes: this.buildNotes(trail),
        nested: this.listUnionMembers(field, nsid),
      };
      return [{ row, trail }, ...this.buildRows(trail, name)];
    });
  }

  private listUnionMembers(schema: Field | Params, nsid: string): NestedDef[] {
    if (schema.type === "array") return this.listUnionMembers(schema.items, nsid);
    const refs = new Set(schema.type === "union" ? this.index.collectRefs(nsid, schema) : []);
    return [...refs].map((ref) => ({ ref, link: this.linkTo(ref), rows: [] }));
  }

  /** Adds the fields of referenced defs to the rows, breadth first, until the budget is used up. */
  private nestReferencedDefs(queue: PendingRow[], rowBudget: number, isBody: boolean): void {
    for (const { row, trail } of queue) {
      if (rowBudget <= 0 || trail.enclosingRefs.length > NESTING_LIMITS.depth) continue;
      for (const target of this.findReferencedObjects(trail)) {
        const size = target.schema.type === "object" ? estimateRowCount(target.schema) : 0;
        if (size === 0 || size > rowBudget || !target.def) continue;
        const pending = this.buildRows(target, "");
        rowBudget -= size;
        queue.push(...pending);
        const { ref } = target.def;
        const rows = pending.map((each) => each.row);
        const member = row.nested?.find((each) => each.ref === ref);
        if (member) member.rows = rows;
        else row.nested?.push({ ref, rows, isOpen: isBody && trail.fields.length === 1 });
      }
    }
  }

  /** Finds the objects that a field refers to, except those that it is already nested in. */
  private findReferencedObjects(trail: SchemaPath): SchemaPath[] {
    const { schema, nsid, enclosingRefs: within } = trail;
    if (schema.type === "array") return this.findReferencedObjects(trail.toItems(schema.items));
    if (schema.type !== "ref" && schema.type !== "union") return [];
    return [...new Set(this.index.collectRefs(nsid, schema))].flatMap((ref) => {
      const found = within.includes(ref) ? undefined : this.index.resolve(ref);
      const data = found && getDataSchema(found.def);
      if (data?.type === "array" && found && within.length <= NESTING_LIMITS.depth)
        return this.findReferencedObjects(trail.toDef(found, data));
      return found && data?.type === "object" ? trail.toDef(found, data) : [];
    });
  }

  private buildNotes(trail: SchemaPath): Block[] {
    const { schema, nsid } = trail;
    if (schema.type === "params") return [];
    if (schema.type === "array") return this.buildNotes(trail.toItems(schema.items));
    return [...this.describeLinkTargets(trail, schema), ...this.describeChoices(schema, nsid)];
  }

  private describeLinkTargets(trail: SchemaPath, schema: Field): Block[] {
    const { nsid, parentObject: holder, name } = trail;
    // A def's description already names its targets, and a strong ref's row names those of its `uri`.
    if (!holder || (name === "uri" && hasStrongRefShape(holder.schema))) return [];
    const hasDeclaredTargets = trail.descriptions.some(
      (text) => stripLinkTargets(text) !== undefined,
    );
    const isLinkDef = (ref: string): boolean =>
      isLink(this.index.resolve(ref)?.def ?? { type: "unknown" }, nsid);
    if (!hasDeclaredTargets && !isLink(schema, nsid, isLinkDef)) return [];
    const { records, isGuess } = LinkTargets.for(this.index).infer(trail);
    if (records.length === 0) return [];
    const targets = joinWithConjunction(records.map((record) => this.linkTo(record)));
    return isGuess
      ? [paragraph("Probably points to ", ...targets, " (a guess).")]
      : [paragraph("Points to ", ...targets, ".")];
  }

  private describeChoices(schema: Field, nsid: string): Block[] {
    if (schema.type === "union" && schema.refs.length > 0) {
      const ending = schema.closed ? " is one of:" : " is one of these, or one added later:";
      return [paragraph("Its ", inlineCode("$type"), ending)];
    }
    if (schema.type === "ref" && !this.index.resolve(schema.ref, nsid))
      return [paragraph("It is defined elsewhere.")];
    if (schema.type === "string" && schema.knownValues?.length)
      return this.describeKnownValues(schema.knownValues);
    return [];
  }

  private describeKnownValues(knownValues: string[]): Block[] {
    const values = knownValues.map((value): Inline => {
      const token = this.index.resolve(value);
      return token
        ? { kind: "link", to: { nsid: token.nsid, def: token.name }, content: [inlineCode(value)] }
        : inlineCode(value);
    });
    const intro = "Known values, of which more may come:";
    if (knownValues.every(({ length }) => length < 24))
      return [paragraph(`${intro} `, ...joinWithConjunction(values, "and"), ".")];
    return [paragraph(intro), { kind: "list", items: values.map((value) => [paragraph(value)]) }];
  }
}

function getItemDescription(schema: Field): Block[] {
  let item = schema;
  while (item.type === "array") item = item.items;
  return item === schema
    ? []
    : parseDescription(stripLinkTargets(item.description) ?? item.description);
}

const rowCountCache = new WeakMap<ObjectSchema, number>();

/** Estimates size in average rows, so that a field with a thousand known values counts as many. */
function estimateRowCount(schema: ObjectSchema): number {
  const { properties } = schema;
  const size =
    rowCountCache.get(schema) ??
    Math.max(Object.keys(properties).length, Math.floor(JSON.stringify(properties).length / 300));
  rowCountCache.set(schema, size);
  return size;
}
