import { isObject, quoteValue } from "../common/json.js";
import type { LexiconIndex } from "../lexicon/lexicon-index.js";
import { hasFormat } from "../lexicon/string-formats.js";
import { getDataSchema, type Def } from "../lexicon/types.js";
import { resolveDataSchema, type DataSchema } from "./find-data-schema.js";
import { mayBeEnvelope, unwrapFrame, unwrapRecords, type DataItem } from "./unwrap-records.js";
import type { ValidationIssue } from "./validation-issues.js";
import { Validator } from "./validator.js";

export interface ItemResult {
  lexicon: string;
  /** Undefined if the item was skipped. */
  issues?: ValidationIssue[];
}

const UNKNOWN_ENVELOPE =
  "If it is an envelope, it is of a kind that is not known here, so take the data out of it first.";

function createInvalidResult(
  lexicon: string,
  path: string[],
  rule: string,
  message: string,
  value?: unknown,
): ItemResult {
  return { lexicon, issues: [{ path, rule, message, value }] };
}

/** Finds the lexicon for each item, and validates the item and its record key. */
export class ItemValidator {
  readonly validator: Validator;
  private readonly schemas = new Map<string, DataSchema>();
  private readonly explicitDef: Def | undefined;
  private readonly isMessage: boolean;

  /**
   * @param explicitSchema The schema to use instead of the one that `$type` names.
   * @param isIncluded Values of other lexicons are skipped.
   */
  constructor(
    private readonly index: LexiconIndex,
    private readonly explicitSchema?: DataSchema,
    isLenient = false,
    readonly isIncluded: (nsid: string) => boolean = () => true,
  ) {
    this.validator = new Validator(index, isLenient);
    this.isMessage = explicitSchema?.label.endsWith(" message") ?? false;
    this.explicitDef = explicitSchema && index.resolve(explicitSchema.label)?.def;
  }

  /** Whether a top-level array is a list of values, rather than a single value. */
  get splitsLists(): boolean {
    return this.explicitDef?.type !== "array";
  }

  /** A method's output may look just like an envelope, so only records are unwrapped. */
  extractItems(value: unknown): DataItem[] {
    if (this.isMessage) return unwrapFrame(value);
    if (!this.explicitSchema) return this.selectEventOrRecords(value, unwrapRecords(value));
    if (this.explicitDef?.type !== "record") return [{ value }];
    const { properties } = this.explicitDef.record;
    const isDraft =
      isObject(value) && Object.keys(value).every((key) => Object.hasOwn(properties, key));
    return isDraft ? [{ value }] : unwrapRecords(value);
  }

  /** Returns the event itself if its lexicon is known and it is invalid or holds no record. */
  private selectEventOrRecords(value: unknown, records: DataItem[]): DataItem[] {
    const [event] = unwrapFrame(value);
    if (!event || event.value === records[0]?.value || !isObject(event.value)) return records;
    const { $type } = event.value;
    if (typeof $type !== "string" || !this.findSchema($type) || records[0]?.error) return records;
    return records.length === 0 || this.validate(event).issues?.length ? [event] : records;
  }

  validate(item: DataItem): ItemResult {
    const { explicitSchema, explicitDef } = this;
    const { collection, rkey } = item;
    const $type = isObject(item.value) ? item.value.$type : undefined;
    const typeName = collection ?? explicitSchema?.label ?? $type;
    if (item.error) return createInvalidResult("(unreadable)", [], "envelope", item.error);
    if (typeof typeName !== "string" || typeName === "") {
      const message = "Nothing says what this is. Give it a $type, or name its lexicon with --as.";
      return createInvalidResult(
        "(no $type)",
        ["$type"],
        "$type",
        message,
        isObject($type) || Array.isArray($type) ? undefined : $type,
      );
    }
    // A `$type` with no dot would pass an open union as an unknown member, so it is rejected here.
    const isBareWord =
      typeof $type === "string" && !$type.includes(".") && (this.isMessage || typeName === $type);
    if (isBareWord)
      return createInvalidResult(
        "(unknown envelope)",
        ["$type"],
        "envelope",
        `This names no lexicon. ${UNKNOWN_ENVELOPE}`,
        $type,
      );
    if (explicitSchema && typeName !== explicitSchema.label) return { lexicon: typeName };
    const schema = explicitSchema ?? this.findSchema(typeName);
    if (!schema) return { lexicon: typeName };

    // A record that is not stored yet gets its $type from the collection that it is put in.
    const isDraft =
      explicitDef?.type === "record" && !collection && isObject(item.value) && $type === undefined;
    if (
      isDraft &&
      mayBeEnvelope(
        item.value as Record<string, unknown>,
        typeName,
        Object.keys(explicitDef.record.properties),
      )
    )
      return createInvalidResult(
        typeName,
        [],
        "envelope",
        `This does not look like the record itself. If it is, give it its $type. ${UNKNOWN_ENVELOPE}`,
      );
    const issues = this.validator.validate(
      schema,
      isDraft ? { $type: typeName, ...(item.value as object) } : item.value,
    );
    return {
      lexicon: schema.label,
      issues: rkey === undefined ? issues : [...this.checkKey(typeName, rkey), ...issues],
    };
  }

  private findSchema(type: string): DataSchema | undefined {
    if (this.schemas.has(type)) return this.schemas.get(type);
    const found = this.index.resolve(type);
    if (!found || getDataSchema(found.def)?.type !== "object" || !this.isIncluded(found.nsid))
      return undefined;
    const schema = resolveDataSchema(this.index, found.ref);
    this.schemas.set(type, schema);
    return schema;
  }

  private checkKey(collection: string, rkey: string): ValidationIssue[] {
    const def = this.index.resolve(collection)?.def;
    const toIssues = (message: string): ValidationIssue[] => [
      { path: [], rule: "key", message, value: rkey },
    ];
    if (def?.type !== "record")
      return toIssues(`It is stored in a repository, and ${collection} is no record.`);
    if (def.key.startsWith("literal:")) {
      const literal = def.key.slice("literal:".length);
      return rkey === literal ? [] : toIssues(`The record key must be ${quoteValue(literal)}.`);
    }
    const format = def.key === "tid" || def.key === "nsid" ? def.key : "record-key";
    return hasFormat(rkey, format) ? [] : toIssues(`The record key is not a valid ${format}.`);
  }
}
