import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { groupOf } from "../../lexicon/refs.js";
import { dataOf, type Field } from "../../lexicon/types.js";

const STRONG_REF = "com.atproto.repo.strongRef";
const MAX_PATH = 4;
const MAX_REFS = 12;

/** A field of one record that leads to another. */
export interface RecordLink {
  from: string;
  field: string;
  /** Undefined for a pointer to any record. */
  to?: string;
  /** Lexicon cannot say what an AT-URI points to, so this went by the field's name or description. */
  isGuess: boolean;
}

export const LINKS_LEGEND =
  "A solid line is a ref, or a pointer to any record. A dashed line is a pointer whose name or description suggests its target, which Lexicon does not enforce.";

export function recordLinksIn(index: LexiconIndex): RecordLink[] {
  const records = index.defs.filter(({ def }) => def.type === "record").map(({ nsid }) => nsid);
  return records.flatMap((from) => {
    const links = new Map(
      linksFrom(index, from, records).map((link) => [`${link.field} ${link.to}`, link]),
    );
    return [...links.values()];
  });
}

/** How far the search through one record has come. */
interface Trail {
  nsid: string;
  path: string[];
  /** That of the nearest schema that has one. */
  description: string;
  /** The refs that were followed to get here. */
  depth: number;
}

function linksFrom(index: LexiconIndex, from: string, records: string[]): RecordLink[] {
  // Each def is entered once for a field of the record, which keeps rich content from exploding.
  const entered = new Set<string>();
  const visit = (schema: Field, earlier: Trail): RecordLink[] => {
    const trail = { ...earlier, description: schema.description ?? earlier.description };
    const { nsid, path, description, depth } = trail;
    const field = path.slice(0, 2).join(".");
    const pointer = (): RecordLink[] => {
      const to = guessTarget(from, path.at(-1) ?? "", description, records);
      return [{ from, field, to, isGuess: to !== undefined }];
    };
    if (schema.type === "string") return schema.format === "at-uri" ? pointer() : [];
    if (schema.type === "array") return visit(schema.items, trail);
    if (schema.type === "object") {
      const fields = path.length < MAX_PATH ? Object.entries(schema.properties) : [];
      return fields.flatMap(([name, each]) =>
        visit(each, { ...trail, path: [...path, name], description: "" }),
      );
    }
    return index.refsIn(nsid, schema).flatMap((ref) => {
      if (ref === STRONG_REF) return pointer();
      const found = index.resolve(ref);
      const data = found && dataOf(found.def);
      if (found?.def.type === "record") return { from, field, to: ref, isGuess: false };
      if (!data || depth === MAX_REFS || entered.has(`${field} ${ref}`)) return [];
      entered.add(`${field} ${ref}`);
      return visit(data, { ...trail, nsid: found.nsid, depth: depth + 1 });
    });
  };
  const def = index.resolve(from)?.def;
  return def?.type === "record"
    ? visit(def.record, { nsid: from, path: [], description: "", depth: 0 })
    : [];
}

function guessTarget(
  from: string,
  field: string,
  description: string,
  records: string[],
): string | undefined {
  const named = description.match(/[\w-]+(\.[\w-]+){2,}/g)?.find((id) => records.includes(id));
  const near = records.filter((id) => id !== from && id.startsWith(`${groupOf(from)}.`));
  const words = `${field.replace(/(Uri|Ref)s?$/, "")} ${description}`
    .toLowerCase()
    .split(/\W+/)
    .slice(0, 12);
  const called = words.flatMap((word) =>
    near.filter((id) => id.toLowerCase().endsWith(`.${word}`)),
  );
  // A description that names several records does not say which.
  return named ?? (new Set(called).size === 1 ? called[0] : undefined);
}
