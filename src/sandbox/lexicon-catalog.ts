import { formatPath } from "../common/json.js";
import { withBuiltInDefs } from "../data/fill-missing-defs.js";
import { ItemValidator } from "../data/item-validator.js";
import type { ValidationIssue } from "../data/validation-issues.js";
import { LexiconIndex, type IndexedDef } from "../lexicon/lexicon-index.js";
import type { LexiconDocument, RecordDef } from "../lexicon/types.js";

export interface LoadedLexicons {
  documents: LexiconDocument[];
  /** The user's own lexicons, or those that match the given patterns. */
  chosen: LexiconDocument[];
  /** For a database: the generated schema, and the record types that it has tables for. */
  tables?: { schema: string; collections: string[] };
}

/** A snapshot of the lexicons. Each reload creates a new one. */
export class LexiconCatalog {
  readonly index: LexiconIndex;
  readonly inspector: ItemValidator;
  /** The record types that get samples and pages. */
  readonly recordTypes: IndexedDef[];
  readonly methods: IndexedDef[];
  /** Refs that are reachable from the chosen lexicons but cannot be resolved. */
  readonly missingRefs: string[];

  constructor(readonly lexicons: LoadedLexicons) {
    this.index = withBuiltInDefs(new LexiconIndex(lexicons.documents));
    this.inspector = new ItemValidator(this.index);
    const mainDefs = lexicons.chosen
      .flatMap(({ id }) => this.index.resolve(id) ?? [])
      .sort((a, b) => (a.nsid < b.nsid ? -1 : 1));
    this.missingRefs = [...this.index.findReachableRefs(mainDefs.map(({ ref }) => ref))].filter(
      (ref) => !this.index.resolve(ref),
    );
    this.recordTypes = mainDefs.filter(({ def }) => def.type === "record");
    this.methods = mainDefs.filter(({ def }) => def.type === "query" || def.type === "procedure");
  }

  getRecordDef(collection: string): RecordDef | undefined {
    const def = this.index.resolve(collection)?.def;
    return def?.type === "record" ? def : undefined;
  }

  getLiteralKey(collection: string): string | undefined {
    return /^literal:(.*)/.exec(this.getRecordDef(collection)?.key ?? "")?.[1];
  }

  /** Returns undefined if the collection has no lexicon. */
  validateRecord(collection: string, rkey: string, value: unknown): ValidationIssue[] | undefined {
    return (
      this.getRecordDef(collection) && this.inspector.validate({ collection, rkey, value }).issues
    );
  }
}

/** @param root The first segment of each path, such as `record`. */
export function formatIssues(issues: ValidationIssue[], root: string): string {
  const lines = issues
    .slice(0, 5)
    .map(
      ({ path, rule, message }) =>
        `${rule === "key" ? "rkey" : formatPath([root, ...path])}: ${message}`,
    );
  return [...lines, ...(issues.length > 5 ? [`And ${issues.length - 5} more.`] : [])].join(" ");
}
