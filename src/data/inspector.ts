import { isObject, show } from "../common/json.js";
import { hasFormat } from "../lexicon/formats.js";
import type { LexiconIndex } from "../lexicon/lexicon-index.js";
import { dataOf, type Def } from "../lexicon/types.js";
import { mayBeEnvelope, unwrap, unwrapFrame, type Item } from "./envelopes.js";
import { dataSchemaOf, type DataSchema } from "./subject.js";
import type { ValidationIssue } from "./validation-issues.js";
import { Validator } from "./validator.js";

export interface Outcome {
  lexicon: string;
  /** Undefined if the item was skipped. */
  faults?: ValidationIssue[];
}

const UNKNOWN_ENVELOPE =
  "If it is an envelope, it is of a kind that is not known here, so take the data out of it first.";

function createInvalidResult(
  lexicon: string,
  path: string[],
  rule: string,
  message: string,
  value?: unknown,
): Outcome {
  return { lexicon, faults: [{ path, rule, message, value }] };
}

/** Finds the lexicon for each item, and validates the item and its record key. */
export class Inspector {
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
    readonly isWanted: (nsid: string) => boolean = () => true,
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
  itemsIn(value: unknown): Item[] {
    if (this.isMessage) return unwrapFrame(value);
    if (!this.explicitSchema) return this.selectEventOrRecords(value, unwrap(value));
    if (this.explicitDef?.type !== "record") return [{ value }];
    const { properties } = this.explicitDef.record;
    const isDraft =
      isObject(value) && Object.keys(value).every((key) => Object.hasOwn(properties, key));
    return isDraft ? [{ value }] : unwrap(value);
  }

  /** Returns the event itself if its lexicon is known and it is invalid or holds no record. */
  private selectEventOrRecords(value: unknown, records: Item[]): Item[] {
    const [event] = unwrapFrame(value);
    if (!event || event.value === records[0]?.value || !isObject(event.value)) return records;
    const { $type } = event.value;
    if (typeof $type !== "string" || !this.findSchema($type) || records[0]?.problem) return records;
    return records.length === 0 || this.inspect(event).faults?.length ? [event] : records;
  }

  inspect(item: Item): Outcome {
    const { explicitSchema, explicitDef } = this;
    const { collection, rkey } = item;
    const $type = isObject(item.value) ? item.value.$type : undefined;
    const typeName = collection ?? explicitSchema?.label ?? $type;
    if (item.problem) return createInvalidResult("(unreadable)", [], "envelope", item.problem);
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
      faults: rkey === undefined ? issues : [...this.checkKey(typeName, rkey), ...issues],
    };
  }

  private findSchema(type: string): DataSchema | undefined {
    if (this.schemas.has(type)) return this.schemas.get(type);
    const found = this.index.resolve(type);
    if (!found || dataOf(found.def)?.type !== "object" || !this.isWanted(found.nsid))
      return undefined;
    const schema = dataSchemaOf(this.index, found.ref);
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
      return rkey === literal ? [] : toIssues(`The record key must be ${show(literal)}.`);
    }
    const format = def.key === "tid" || def.key === "nsid" ? def.key : "record-key";
    return hasFormat(rkey, format) ? [] : toIssues(`The record key is not a valid ${format}.`);
  }
}
