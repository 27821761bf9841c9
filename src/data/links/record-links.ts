import type { IndexedDef, LexiconIndex } from "../../lexicon/lexicon-index.js";
import { isAtUri, isLikeStrongRef, STRONG_REF } from "../../lexicon/links.js";
import { dataOf } from "../../lexicon/types.js";
import { Trail } from "../trail.js";
import { LinkTargets } from "./targets.js";

const MAX_PATH = 4;
const MAX_REFS = 12;

/** A field of one record that leads to another. */
export interface RecordLink {
  from: string;
  field: string;
  /** Undefined for a link to any record. */
  to?: string;
  isGuess: boolean;
  /** The lexicons have the record that it points to. */
  isFound: boolean;
  /** No valid record is without it. */
  isRequired: boolean;
  /** The other record is held in place, by a ref. */
  isEmbedded: boolean;
}

export function recordLinksOf(index: LexiconIndex, record: IndexedDef): RecordLink[] {
  if (record.def.type !== "record") return [];
  const from = record.nsid;
  // Each def is entered once for a field of the record, which keeps rich content from exploding.
  const entered = new Set<string>();
  const visit = (trail: Trail, isRequired: boolean): RecordLink[] => {
    const { schema, nsid, fields } = trail;
    const link = { from, field: fields.slice(0, 2).join("."), isRequired, isEmbedded: false };
    const pointers = (): RecordLink[] => {
      const { records, isGuess } = LinkTargets.for(index).of(trail);
      return (records.length ? records : [undefined]).map((to) => ({
        ...link,
        to,
        isGuess,
        isFound: index.document(to ?? "") !== undefined,
      }));
    };
    if (isAtUri(schema) || isLikeStrongRef(schema)) return pointers();
    if (schema.type === "array")
      return visit(trail.toItems(schema.items), isRequired && Boolean(schema.minLength));
    if (schema.type === "object") {
      return (fields.length < MAX_PATH ? Object.entries(schema.properties) : []).flatMap(
        ([name, each]) =>
          visit(trail.toField(name, each), isRequired && index.mustBePresent(schema, name, nsid)),
      );
    }
    const members = index.refsIn(nsid, schema).map((ref): RecordLink[] => {
      if (ref === STRONG_REF) return pointers();
      const found = index.resolve(ref);
      const data = found && dataOf(found.def);
      if (found?.def.type === "record")
        return [{ ...link, to: ref, isGuess: false, isFound: true, isEmbedded: true }];
      if (!data || trail.within.length > MAX_REFS || entered.has(`${link.field} ${ref}`)) return [];
      entered.add(`${link.field} ${ref}`);
      return visit(trail.toDef(found, data), isRequired);
    });
    const isUnavoidable = members.every((links) => links.some((each) => each.isRequired));
    return members
      .flat()
      .map((each) => ({ ...each, isRequired: each.isRequired && isUnavoidable }));
  };
  const links = visit(Trail.start(record.def.record, from, record), true);
  return [...new Map(links.map((link) => [`${link.field} ${link.to}`, link])).values()];
}
