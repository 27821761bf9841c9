import { formatPath } from "../common/json.js";
import { Inspector } from "../data/inspector.js";
import { withWellKnown } from "../data/stand-ins.js";
import type { ValidationIssue } from "../data/validation-issues.js";
import { LexiconIndex, type IndexedDef } from "../lexicon/lexicon-index.js";
import type { LexiconDocument, RecordDef } from "../lexicon/types.js";

export interface LoadedLexicons {
  documents: LexiconDocument[];
  /** The user's own, or those that patterns name. */
  chosen: LexiconDocument[];
  /** For a database: the generated schema, and the record types that it has tables for. */
  tables?: { schema: string; collections: string[] };
}

/** One version of the lexicons. A reload makes a new one. */
export class Catalog {
  readonly index: LexiconIndex;
  readonly inspector: Inspector;
  /** Those that get samples and pages. */
  readonly recordTypes: IndexedDef[];
  readonly methods: IndexedDef[];
  /** What the chosen lexicons lead to, and is not here. */
  readonly missingRefs: string[];

  constructor(readonly lexicons: LoadedLexicons) {
    this.index = withWellKnown(new LexiconIndex(lexicons.documents));
    this.inspector = new Inspector(this.index);
    const mains = lexicons.chosen
      .flatMap(({ id }) => this.index.resolve(id) ?? [])
      .sort((a, b) => (a.nsid < b.nsid ? -1 : 1));
    this.missingRefs = [...this.index.reachedFrom(mains.map(({ ref }) => ref))].filter(
      (ref) => !this.index.resolve(ref),
    );
    this.recordTypes = mains.filter(({ def }) => def.type === "record");
    this.methods = mains.filter(({ def }) => def.type === "query" || def.type === "procedure");
  }

  recordDef(collection: string): RecordDef | undefined {
    const def = this.index.resolve(collection)?.def;
    return def?.type === "record" ? def : undefined;
  }

  fixedKeyOf(collection: string): string | undefined {
    return /^literal:(.*)/.exec(this.recordDef(collection)?.key ?? "")?.[1];
  }

  /** Undefined for a collection that has no lexicon here. */
  faultsIn(collection: string, rkey: string, value: unknown): ValidationIssue[] | undefined {
    return this.recordDef(collection) && this.inspector.inspect({ collection, rkey, value }).faults;
  }
}

/** @param root What the paths start from, such as `record`. */
export function describeFaults(faults: ValidationIssue[], root: string): string {
  const lines = faults
    .slice(0, 5)
    .map(
      ({ path, rule, message }) =>
        `${rule === "key" ? "rkey" : formatPath([root, ...path])}: ${message}`,
    );
  return [...lines, ...(faults.length > 5 ? [`And ${faults.length - 5} more.`] : [])].join(" ");
}
