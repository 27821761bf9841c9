import { isObject } from "../common/json.js";

/** A value to check, with what its surroundings say of it. */
export interface Item {
  value: unknown;
  uri?: string;
  collection?: string;
  rkey?: string;
  /** Why an envelope that should hold a record gives none. */
  problem?: string;
}

type Envelope = Record<string, unknown>;
/** The records in one kind of envelope. Undefined for a value of another kind. */
type Reader = (value: Envelope) => Item[] | undefined;

export function itemAt(uri: string, value: unknown): Item {
  const [, , , collection, rkey] = uri.split("/");
  return { value, uri, collection, rkey };
}

/** A write as streams report it. Only a deletion has no record. */
function fromOperation(operation: unknown, did: unknown): Item[] {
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
        problem: 'This event is no deletion, and lacks its "collection", "rkey" or "record".',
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

function fromResponse(response: unknown): Item | undefined {
  const isResponse =
    isObject(response) &&
    typeof response.uri === "string" &&
    response.uri.startsWith("at://") &&
    "value" in response;
  return isResponse ? itemAt(String(response.uri), response.value) : undefined;
}

const JETSTREAM = "network.bsky.jetstream.subscribeEvents#";
const IN_BLOCKS =
  "The records of this event are packed in its blocks. Have them printed one by one, as goat firehose --ops does.";

/** Those that have no `$type`. */
const UNTYPED: Record<string, Reader> = {
  getRecord: (value) => {
    const item = fromResponse(value);
    return item && [item];
  },
  listRecords: ({ records }) => {
    const items = Array.isArray(records) ? records.map(fromResponse) : [undefined];
    return items.every((item) => item !== undefined) ? items : undefined;
  },
  jetstream: (value) => {
    if (typeof value.did !== "string") return undefined;
    if (value.kind === "commit" || (value.kind === undefined && isObject(value.commit)))
      return fromOperation(value.commit, value.did);
    return /^(identity|account|sync)$/.test(String(value.kind)) ? [] : undefined;
  },
  // Its client library hands an app the same, but flat.
  tap: (value) => {
    const { id, type, record, identity, did } = value;
    if (typeof id !== "number") return undefined;
    if (type === "record" && typeof did === "string") return fromOperation(value, did);
    if (type === "record" && isObject(record)) return fromOperation(record, record.did);
    return type === "identity" && (isObject(identity) || typeof did === "string") ? [] : undefined;
  },
  goatEvent: ({ type, payload }) => {
    if (!isObject(payload)) return undefined;
    if (type === "commit") return [{ value: undefined, problem: IN_BLOCKS }];
    return /^(identity|account|sync)$/.test(String(type)) ? [] : undefined;
  },
  // goat prints these, and they are what is left when a record is picked out of an event.
  operation: (value) =>
    /^(create|update|delete)$/.test(String(value.action ?? value.operation)) &&
    "collection" in value &&
    "rkey" in value
      ? fromOperation(value, value.did)
      : undefined,
};

/** The message in a JSON frame of a subscription, none for an error frame, or else the value itself. */
export function unwrapFrame(value: unknown): Item[] {
  if (!isObject(value)) return [{ value }];
  if (value.$type === "error" && typeof value.error === "string") return [];
  return [{ value: value.$type === "message" && "payload" in value ? value.payload : value }];
}

/** The records in a response or an event; or else the value itself. */
export function unwrap(outer: unknown): Item[] {
  return unwrapFrame(outer).flatMap((item) => {
    const { value } = item;
    if (!isObject(value)) return item;
    const { $type } = value;
    if (typeof $type !== "string") return $type === undefined ? (fromUntyped(value) ?? item) : item;
    if ($type.startsWith(JETSTREAM))
      return $type === `${JETSTREAM}commit` ? fromOperation(value, value.did) : [];
    if ($type === "com.atproto.sync.subscribeRepos#commit")
      return { value: undefined, problem: IN_BLOCKS };
    return ($type === "com.atproto.repo.listRecords#record" && fromResponse(value)) || item;
  });
}

function fromUntyped(value: Envelope): Item[] | undefined {
  for (const read of Object.values(UNTYPED)) {
    const items = read(value);
    if (items) return items;
  }
  return undefined;
}

/**
 * Whether an object with no `$type` is more likely wrapped around a value of some schema than one itself:
 * it has none of that schema's fields, or an unknown key of it holds something that has.
 */
export function mayBeEnvelope(value: Envelope, type: string, fields: string[]): boolean {
  const isLikeIt = (each: unknown, depth: number): boolean => {
    if (typeof each !== "object" || each === null || depth === 0) return false;
    const isMatch =
      isObject(each) && (each.$type === type || fields.some((name) => Object.hasOwn(each, name)));
    return isMatch || Object.values(each).some((child) => isLikeIt(child, depth - 1));
  };
  const unknown = Object.keys(value).filter((key) => !fields.includes(key));
  return (
    unknown.length > 0 &&
    (unknown.length === Object.keys(value).length || unknown.some((key) => isLikeIt(value[key], 4)))
  );
}
