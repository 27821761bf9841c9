import { encode } from "@atproto/lex-cbor";
import { parseCid, type LexMap } from "@atproto/lex-data";
import type { SandboxContext } from "../context.js";
import { createDiffCar } from "../repositories/commits.js";
import { XrpcArguments } from "../xrpc/arguments.js";
import { microsecondsToIso, type RepoEvent } from "./history.js";
import type { StreamHandler } from "./subscriber.js";

const encodeFrame = (header: LexMap, body: LexMap): Uint8Array =>
  Buffer.concat([encode(header), encode(body)]);

export const firehoseStream: StreamHandler = (context, query) => {
  const { history } = context.store;
  const cursor = XrpcArguments.fromQuery(query).integer("cursor", 0, Number.MAX_SAFE_INTEGER);
  const start = cursor ?? history.events.length;
  return async (subscriber) => {
    if (start > history.events.length) {
      context.activity.log(
        "error",
        `subscribeRepos: the cursor ${start} is in the future. If the sandbox was reset, reset the app's cursor too.`,
      );
      await subscriber.send(
        encodeFrame({ op: -1 }, { error: "FutureCursor", message: "Cursor in the future." }),
      );
      return subscriber.socket.close(1008, "FutureCursor");
    }
    for await (const event of history.follow(history.events, start, subscriber.signal))
      await subscriber.send(
        encodeFrame({ op: 1, t: `#${event.kind}` }, await createEventBody(context, event)),
      );
  };
};

export async function createEventBody(
  { store, accounts }: SandboxContext,
  { kind, seq, commit, previous }: RepoEvent,
): Promise<LexMap> {
  const { did, rev, operations } = commit;
  const common = { seq, time: microsecondsToIso(commit.time) };
  if (kind === "identity") return { ...common, did, handle: accounts.find(did)?.handle };
  if (kind === "account") return { ...common, did, active: true };
  if (kind === "sync")
    return { ...common, did, rev, blocks: await createDiffCar(store, commit, commit) };
  return {
    ...common,
    repo: did,
    commit: parseCid(commit.cid),
    rev,
    since: previous?.rev ?? null,
    ...(previous && { prevData: parseCid(previous.data) }),
    blocks: await createDiffCar(store, commit, previous, operations),
    ops: operations.map(({ action, collection, rkey, cid, prev }) => ({
      action,
      path: `${collection}/${rkey}`,
      cid: cid ? parseCid(cid) : null,
      ...(prev && { prev: parseCid(prev) }),
    })),
    blobs: [],
    rebase: false,
    tooBig: false,
  };
}
