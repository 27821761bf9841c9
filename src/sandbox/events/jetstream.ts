import { lexToJson } from "@atproto/lex-json";
import { isObject, quoteValue } from "../../common/json.js";
import { hasFormat } from "../../lexicon/string-formats.js";
import type { SandboxContext } from "../context.js";
import { partitionPoint } from "../repositories/repository.js";
import { XrpcError } from "../xrpc-error.js";
import { XrpcArguments } from "../xrpc/arguments.js";
import { createEventBody } from "./firehose.js";
import { microsecondsToIso, type RecordChange } from "./history.js";
import type { StreamHandler, Subscriber } from "./subscriber.js";

export const JETSTREAM_NSID = "network.bsky.jetstream.subscribeEvents";
const KINDS = ["commit", "identity", "account", "sync"];
/** A cursor of at least this value is a time in microseconds. A smaller one is a `seq`. */
const MIN_TIME_CURSOR = 1e15;

/** An empty list matches everything. */
interface Filter {
  kinds: string[];
  dids: string[];
  collections: string[];
  maxBytes: number;
}

function validateFilter(filter: Filter): Filter {
  const invalid = [
    ...filter.kinds.filter((kind) => !KINDS.includes(kind)),
    ...filter.dids.filter((did) => !hasFormat(did, "did")),
    ...filter.collections.filter((name) => !hasFormat(name.replace(/\.\*$/, ".a.a"), "nsid")),
  ];
  if (invalid.length === 0) return filter;
  throw new XrpcError(
    `${quoteValue(invalid[0])} is no filter. Give a DID, an NSID or a prefix such as com.example.*, or as a kind one of ${KINDS.join(", ")}.`,
  );
}

function matchesFilter(
  { kinds, dids, collections }: Filter,
  { event, operation }: RecordChange,
): boolean {
  const matchesCollection = (name: string): boolean =>
    !operation ||
    (name.endsWith("*")
      ? operation.collection.startsWith(name.slice(0, -1))
      : operation.collection === name);
  return (
    (kinds.length === 0 || kinds.includes(event.kind)) &&
    (dids.length === 0 || dids.includes(event.commit.did)) &&
    (collections.length === 0 || collections.some(matchesCollection))
  );
}

/** The event at the cursor is sent again. A cursor in the future starts at the next event. */
function getStartIndex({ store: { history } }: SandboxContext, query: URLSearchParams): number {
  const cursor =
    XrpcArguments.fromQuery(query).integer("cursor", 0, Number.MAX_SAFE_INTEGER) ?? Infinity;
  return partitionPoint(
    history.changes,
    ({ seq, time }) => (cursor < MIN_TIME_CURSOR ? seq : time) < cursor,
  );
}

async function getEventContent(
  context: SandboxContext,
  { event, operation }: RecordChange,
): Promise<unknown> {
  if (!operation) return lexToJson(await createEventBody(context, event));
  const { action, collection, rkey, cid } = operation;
  return {
    rev: event.commit.rev,
    operation: action,
    collection,
    rkey,
    record: cid && context.store.readRecord(cid),
    cid,
  };
}

async function sendEvents(
  context: SandboxContext,
  subscriber: Subscriber,
  start: number,
  getFilter: () => Filter,
  createFrame: (change: RecordChange, content: unknown) => object,
): Promise<void> {
  const { history } = context.store;
  for await (const change of history.follow(history.changes, start, subscriber.signal)) {
    const filter = getFilter();
    if (!matchesFilter(filter, change)) continue;
    const frame = JSON.stringify(createFrame(change, await getEventContent(context, change)));
    if (!(filter.maxBytes > 0 && Buffer.byteLength(frame) > filter.maxBytes))
      await subscriber.send(frame);
  }
}

const NO_COMPRESSION = "The sandbox does not compress events. Turn that off in the client.";

export const jetstreamV1: StreamHandler = (context, query) => {
  if (query.get("compress") === "true") throw new XrpcError(NO_COMPRESSION);
  const parseFilter = (dids: unknown, collections: unknown, maxBytes: unknown): Filter =>
    validateFilter({
      kinds: KINDS.filter((kind) => kind !== "sync"),
      dids: [dids ?? []].flat().map(String).filter(Boolean),
      collections: [collections ?? []].flat().map(String).filter(Boolean),
      maxBytes: Number(maxBytes),
    });
  let filter = parseFilter(
    query.getAll("wantedDids"),
    query.getAll("wantedCollections"),
    query.get("maxMessageSizeBytes"),
  );
  const start = getStartIndex(context, query);
  return async (subscriber) => {
    await new Promise<void>((begin) => {
      if (query.get("requireHello") !== "true") begin();
      subscriber.signal.addEventListener("abort", () => begin());
      subscriber.onMessage((message) => {
        if (!isObject(message) || message.type !== "options_update") return;
        const options = isObject(message.payload) ? message.payload : {};
        try {
          filter = parseFilter(
            options.wantedDids,
            options.wantedCollections,
            options.maxMessageSizeBytes,
          );
          begin();
        } catch (error) {
          context.activity.log("error", `Jetstream's options_update: ${(error as Error).message}`);
          subscriber.socket.close(1008, "Invalid options");
        }
      });
    });
    await sendEvents(
      context,
      subscriber,
      start,
      () => filter,
      ({ seq, time, event }, content) => ({
        did: event.commit.did,
        time_us: time,
        cursor: seq,
        kind: event.kind,
        [event.kind]: content,
      }),
    );
  };
};

export const jetstreamV2: StreamHandler = (context, query) => {
  for (const [oldName, name] of [
    ["wantedCollections", "collections"],
    ["wantedDids", "dids"],
  ] as const)
    if (query.has(oldName))
      throw new XrpcError(`${oldName} is the first format's. Here it is called ${name}.`);
  if (query.has("zstdDictionary")) throw new XrpcError(NO_COMPRESSION, "UnknownZstdDictionary");
  const filter = validateFilter({
    kinds: query.getAll("kinds"),
    dids: query.getAll("dids"),
    collections: query.getAll("collections"),
    maxBytes: Number(query.get("maxMessageSizeBytes")),
  });
  if (filter.collections.length && filter.kinds.length && !filter.kinds.includes("commit"))
    throw new XrpcError(
      "collections filters only commits, which kinds leaves out. Drop one of the two.",
    );
  const start = getStartIndex(context, query);
  return (subscriber) => {
    subscriber.onMessage(() => subscriber.socket.close(1008, "This stream takes no messages"));
    return sendEvents(
      context,
      subscriber,
      start,
      () => filter,
      ({ seq, time, event }, content) => ({
        $type: "message",
        payload: {
          $type: `${JETSTREAM_NSID}#${event.kind}`,
          seq,
          did: event.commit.did,
          time: microsecondsToIso(time).replace("Z", `${String(time).slice(-3)}Z`),
          ...(event.kind === "commit" ? (content as object) : { [event.kind]: content }),
        },
      }),
    );
  };
};
