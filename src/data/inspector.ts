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
  /** Undefined if it was skipped. */
  faults?: ValidationIssue[];
}

const UNKNOWN_ENVELOPE =
  "If it is an envelope, it is of a kind that is not known here, so take the data out of it first.";

function refusal(
  lexicon: string,
  path: string[],
  rule: string,
  message: string,
  value?: unknown,
): Outcome {
  return { lexicon, faults: [{ path, rule, message, value }] };
}

/** Finds the lexicon for each item, and checks it and its record key. */
export class Inspector {
  readonly validator: Validator;
  private readonly schemas = new Map<string, DataSchema>();
  private readonly chosenDef: Def | undefined;
  private readonly isMessage: boolean;

  /**
   * @param chosen The schema to check against, in place of the one that `$type` names.
   * @param isWanted Values of other lexicons are skipped.
   */
  constructor(
    private readonly index: LexiconIndex,
    private readonly chosen?: DataSchema,
    isLenient = false,
    readonly isWanted: (nsid: string) => boolean = () => true,
  ) {
    this.validator = new Validator(index, isLenient);
    this.isMessage = chosen?.label.endsWith(" message") ?? false;
    this.chosenDef = chosen && index.resolve(chosen.label)?.def;
  }

  /** Whether a list at the top holds values, and is not one itself. */
  get splitsLists(): boolean {
    return this.chosenDef?.type !== "array";
  }

  /** A method's output may look just like an envelope, so only records are taken out of one. */
  itemsIn(value: unknown): Item[] {
    if (this.isMessage) return unwrapFrame(value);
    if (!this.chosen) return this.withKnownEvent(value, unwrap(value));
    if (this.chosenDef?.type !== "record") return [{ value }];
    const { properties } = this.chosenDef.record;
    const isDraft =
      isObject(value) && Object.keys(value).every((key) => Object.hasOwn(properties, key));
    return isDraft ? [{ value }] : unwrap(value);
  }

  /** An event whose own lexicon is here counts too, if it holds no record or is itself invalid. */
  private withKnownEvent(value: unknown, records: Item[]): Item[] {
    const [event] = unwrapFrame(value);
    if (!event || event.value === records[0]?.value || !isObject(event.value)) return records;
    const { $type } = event.value;
    if (typeof $type !== "string" || !this.schemaNamed($type) || records[0]?.problem)
      return records;
    return records.length === 0 || this.inspect(event).faults?.length ? [event] : records;
  }

  inspect(item: Item): Outcome {
    const { chosen, chosenDef } = this;
    const { collection, rkey } = item;
    const $type = isObject(item.value) ? item.value.$type : undefined;
    const named = collection ?? chosen?.label ?? $type;
    if (item.problem) return refusal("(unreadable)", [], "envelope", item.problem);
    if (typeof named !== "string" || named === "") {
      const message = "Nothing says what this is. Give it a $type, or name its lexicon with --as.";
      return refusal(
        "(no $type)",
        ["$type"],
        "$type",
        message,
        isObject($type) || Array.isArray($type) ? undefined : $type,
      );
    }
    // An open union would take it for a member that is still to come.
    const isWord =
      typeof $type === "string" && !$type.includes(".") && (this.isMessage || named === $type);
    if (isWord)
      return refusal(
        "(unknown envelope)",
        ["$type"],
        "envelope",
        `This names no lexicon. ${UNKNOWN_ENVELOPE}`,
        $type,
      );
    const schema = chosen ? (named === chosen.label ? chosen : undefined) : this.schemaNamed(named);
    if (!schema) return { lexicon: named };

    // A record that is not stored yet gets its $type from the collection that it is put in.
    const isDraft =
      chosenDef?.type === "record" && !collection && isObject(item.value) && $type === undefined;
    if (
      isDraft &&
      mayBeEnvelope(
        item.value as Record<string, unknown>,
        named,
        Object.keys(chosenDef.record.properties),
      )
    )
      return refusal(
        named,
        [],
        "envelope",
        `This does not look like the record itself. If it is, give it its $type. ${UNKNOWN_ENVELOPE}`,
      );
    const faults = this.validator.validate(
      schema,
      isDraft ? { $type: named, ...(item.value as object) } : item.value,
    );
    return {
      lexicon: schema.label,
      faults: rkey === undefined ? faults : [...this.checkKey(named, rkey), ...faults],
    };
  }

  private schemaNamed(type: string): DataSchema | undefined {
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
    const fault = (message: string): ValidationIssue[] => [
      { path: [], rule: "key", message, value: rkey },
    ];
    if (def?.type !== "record")
      return fault(`It is stored in a repository, and ${collection} is no record.`);
    if (def.key.startsWith("literal:")) {
      const literal = def.key.slice("literal:".length);
      return rkey === literal ? [] : fault(`The record key must be ${show(literal)}.`);
    }
    const format = def.key === "tid" || def.key === "nsid" ? def.key : "record-key";
    return hasFormat(rkey, format) ? [] : fault(`The record key is not a valid ${format}.`);
  }
}
