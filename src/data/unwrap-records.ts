import { isObject } from "../common/json.js";

/** A value to validate, with what its envelope (a response or an event) says about it. */
export interface DataItem {
  value: unknown;
  uri?: string;
  collection?: string;
  rkey?: string;
  /** Set if the envelope should hold a record but none can be read from it. */
  error?: string;
}

type Envelope = Record<string, unknown>;
/** Returns the records in one kind of envelope, or undefined for a value of another kind. */
type EnvelopeReader = (value: Envelope) => DataItem[] | undefined;

export function createItemFromUri(uri: string, value: unknown): DataItem {
  const [, , , collection, rkey] = uri.split("/");
  return { value, uri, collection, rkey };
}

/** Reads a write operation from a stream. Only a deletion has no record. */
function readOperation(operation: unknown, did: unknown): DataItem[] {
  const {
    collection,
    rkey,
    record,
    action,
    operation: kind = action,
  }: Envelope = isObject(operation) ? operation : {};
  if (kind === "delete") return [];
  if (record === undefined || typeof collection !== "string" || typeof rkey !== "string")
    return [
      {
        value: undefined,
        error: 'This event is no deletion, and lacks its "collection", "rkey" or "record".',
      },
    ];
  return [
    {
      value: record,
      collection,
      rkey,
      uri: typeof did === "string" ? `at://${did}/${collection}/${rkey}` : undefined,
    },
  ];
}

function readResponse(response: unknown): DataItem | undefined {
  const isResponse =
    isObject(response) &&
    typeof response.uri === "string" &&
    response.uri.startsWith("at://") &&
    "value" in response;
  return isResponse ? createItemFromUri(String(response.uri), response.value) : undefined;
}

const JETSTREAM_PREFIX = "network.bsky.jetstream.subscribeEvents#";
const RECORDS_IN_BLOCKS_ERROR =
  "The records of this event are packed in its blocks. Have them printed one by one, as goat firehose --ops does.";

/** Readers for the envelopes that have no `$type`. */
const UNTYPED_READERS: Record<string, EnvelopeReader> = {
  getRecord: (value) => {
    const item = readResponse(value);
    return item && [item];
  },
  listRecords: ({ records }) => {
    const items = Array.isArray(records) ? records.map(readResponse) : [undefined];
    return items.every((item) => item !== undefined) ? items : undefined;
  },
  jetstream: (value) => {
    if (typeof value.did !== "string") return undefined;
    if (value.kind === "commit" || (value.kind === undefined && isObject(value.commit)))
      return readOperation(value.commit, value.did);
    return /^(identity|account|sync)$/.test(String(value.kind)) ? [] : undefined;
  },
  // Tap's client library gives an app the same event, but flattened.
  tap: (value) => {
    const { id, type, record, identity, did } = value;
    if (typeof id !== "number") return undefined;
    if (type === "record" && typeof did === "string") return readOperation(value, did);
    if (type === "record" && isObject(record)) return readOperation(record, record.did);
    return type === "identity" && (isObject(identity) || typeof did === "string") ? [] : undefined;
  },
  goatEvent: ({ type, payload }) => {
    if (!isObject(payload)) return undefined;
    if (type === "commit") return [{ value: undefined, error: RECORDS_IN_BLOCKS_ERROR }];
    return /^(identity|account|sync)$/.test(String(type)) ? [] : undefined;
  },
  // goat prints these, and they are what is left when a record is picked out of an event.
  operation: (value) =>
    /^(create|update|delete)$/.test(String(value.action ?? value.operation)) &&
    "collection" in value &&
    "rkey" in value
      ? readOperation(value, value.did)
      : undefined,
};

/**
 * Returns the message in a subscription's JSON frame, nothing for an error frame, or else the value
 * itself.
 */
export function unwrapFrame(value: unknown): DataItem[] {
  if (!isObject(value)) return [{ value }];
  if (value.$type === "error" && typeof value.error === "string") return [];
  return [{ value: value.$type === "message" && "payload" in value ? value.payload : value }];
}

/** Returns the records in a response or an event, or else the value itself. */
export function unwrapRecords(outer: unknown): DataItem[] {
  return unwrapFrame(outer).flatMap((item) => {
    const { value } = item;
    if (!isObject(value)) return item;
    const { $type } = value;
    if (typeof $type !== "string") return $type === undefined ? (readUntyped(value) ?? item) : item;
    if ($type.startsWith(JETSTREAM_PREFIX))
      return $type === `${JETSTREAM_PREFIX}commit` ? readOperation(value, value.did) : [];
    if ($type === "com.atproto.sync.subscribeRepos#commit")
      return { value: undefined, error: RECORDS_IN_BLOCKS_ERROR };
    return ($type === "com.atproto.repo.listRecords#record" && readResponse(value)) || item;
  });
}

function readUntyped(value: Envelope): DataItem[] | undefined {
  for (const read of Object.values(UNTYPED_READERS)) {
    const items = read(value);
    if (items) return items;
  }
  return undefined;
}

/**
 * Whether an object with no `$type` is more likely an envelope than a value of some schema. It is
 * if it has none of the schema's fields, or if an unknown key holds something that does.
 */
export function mayBeEnvelope(value: Envelope, type: string, fields: string[]): boolean {
  const containsMatch = (each: unknown, depth: number): boolean => {
    if (typeof each !== "object" || each === null || depth === 0) return false;
    const isMatch =
      isObject(each) && (each.$type === type || fields.some((name) => Object.hasOwn(each, name)));
    return isMatch || Object.values(each).some((child) => containsMatch(child, depth - 1));
  };
  const unknownKeys = Object.keys(value).filter((key) => !fields.includes(key));
  return (
    unknownKeys.length > 0 &&
    (unknownKeys.length === Object.keys(value).length ||
      unknownKeys.some((key) => containsMatch(value[key], 4)))
  );
}
