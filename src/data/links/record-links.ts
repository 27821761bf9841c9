import type { IndexedDef, LexiconIndex } from "../../lexicon/lexicon-index.js";
import { hasStrongRefShape, isAtUri, STRONG_REF } from "../../lexicon/link-descriptions.js";
import { getDataSchema } from "../../lexicon/types.js";
import { SchemaPath } from "../schema-path.js";
import { LinkTargets } from "./infer-link-targets.js";

const MAX_FIELD_DEPTH = 4;
const MAX_REF_DEPTH = 12;

/** A field of one record that leads to another. */
export interface RecordLink {
  from: string;
  field: string;
  /** Undefined for a link to any record. */
  to?: string;
  isGuess: boolean;
  /** Whether the target record's lexicon is in the index. */
  isFound: boolean;
  /** Whether every valid record has this link. */
  isRequired: boolean;
  /** Whether the other record is embedded through a ref, rather than linked to. */
  isEmbedded: boolean;
}

export function findRecordLinks(index: LexiconIndex, record: IndexedDef): RecordLink[] {
  if (record.def.type !== "record") return [];
  const from = record.nsid;
  // Each def is visited once per field of the record, or rich content would grow exponentially.
  const visited = new Set<string>();
  const visit = (path: SchemaPath, isRequired: boolean): RecordLink[] => {
    const { schema, nsid, fields } = path;
    const link = { from, field: fields.slice(0, 2).join("."), isRequired, isEmbedded: false };
    const getLinks = (): RecordLink[] => {
      const { records, isGuess } = LinkTargets.for(index).infer(path);
      return (records.length ? records : [undefined]).map((to) => ({
        ...link,
        to,
        isGuess,
        isFound: index.document(to ?? "") !== undefined,
      }));
    };
    if (isAtUri(schema) || hasStrongRefShape(schema)) return getLinks();
    if (schema.type === "array")
      return visit(path.toItems(schema.items), isRequired && Boolean(schema.minLength));
    if (schema.type === "object") {
      return (fields.length < MAX_FIELD_DEPTH ? Object.entries(schema.properties) : []).flatMap(
        ([name, each]) =>
          visit(path.toField(name, each), isRequired && index.mustBePresent(schema, name, nsid)),
      );
    }
    const members = index.collectRefs(nsid, schema).map((ref): RecordLink[] => {
      if (ref === STRONG_REF) return getLinks();
      const found = index.resolve(ref);
      const data = found && getDataSchema(found.def);
      if (found?.def.type === "record")
        return [{ ...link, to: ref, isGuess: false, isFound: true, isEmbedded: true }];
      if (!data || path.enclosingRefs.length > MAX_REF_DEPTH || visited.has(`${link.field} ${ref}`))
        return [];
      visited.add(`${link.field} ${ref}`);
      return visit(path.toDef(found, data), isRequired);
    });
    const isRequiredInAll = members.every((links) => links.some((each) => each.isRequired));
    return members
      .flat()
      .map((each) => ({ ...each, isRequired: each.isRequired && isRequiredInAll }));
  };
  const links = visit(SchemaPath.start(record.def.record, from, record), true);
  return [...new Map(links.map((link) => [`${link.field} ${link.to}`, link])).values()];
}
