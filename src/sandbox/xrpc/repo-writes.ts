import { json, mediaTypeOf, readBytes, readJson } from "../http/call.js";
import { LIMITS } from "../limits.js";
import { uploadBlob } from "../repositories/blobs.js";
import type { RecordWrite, Written } from "../repositories/writer.js";
import { XrpcError } from "../xrpc-error.js";
import { XrpcArguments } from "./arguments.js";
import { accessToken } from "./auth.js";
import { hostedAccount, procedure, type Method } from "./method.js";

const BATCH = "com.atproto.repo.applyWrites";
const NEEDED = {
  create: ["create"],
  update: ["update"],
  delete: ["delete"],
  put: ["create", "update"],
  remove: ["delete"],
} as const;

/** A method that changes records: `read` takes its writes from the input, and `answer` words the result. */
function writing(
  read: (input: XrpcArguments) => RecordWrite[],
  answer: (written: Written, writes: RecordWrite[]) => object,
): Method {
  return procedure({
    auth: accessToken,
    async handler({ call, context, writer }, caller) {
      const input = new XrpcArguments(await readJson(call.request));
      const [repo, writes] = [input.string("repo", "at-identifier"), read(input)];
      const options = {
        swapCommit: input.optional("swapCommit", "cid"),
        validate: input.boolean("validate"),
      };
      if (hostedAccount(context, repo, "AccountNotFound", 403) !== caller.account)
        throw new XrpcError(
          `${caller.account.handle} cannot write to ${repo}. Log in as that account.`,
          "AuthenticationRequired",
          401,
        );
      for (const { action: kind, collection } of writes)
        for (const action of NEEDED[kind])
          caller.require((granted) => granted.assertRepo({ action, collection }));
      return json(answer(await writer.write(caller.account, writes, options), writes));
    },
  });
}

function writeOf(
  action: RecordWrite["action"],
  input: XrpcArguments,
  valueName?: string,
): RecordWrite {
  return {
    action,
    collection: input.string("collection", "nsid"),
    rkey:
      action === "create"
        ? input.optional("rkey", "record-key")
        : input.string("rkey", "record-key"),
    value: valueName === undefined ? undefined : input.object(valueName),
  };
}

const single = ({ commit, results }: Written): object => ({ ...results[0], commit });

export const REPO_WRITES: Record<string, Method> = {
  "com.atproto.repo.createRecord": writing((input) => [writeOf("create", input, "record")], single),

  "com.atproto.repo.putRecord": writing(
    (input) => [
      {
        ...writeOf("put", input, "record"),
        swap: input.isNull("swapRecord") ? null : input.optional("swapRecord", "cid"),
      },
    ],
    single,
  ),

  "com.atproto.repo.deleteRecord": writing(
    (input) => [{ ...writeOf("remove", input), swap: input.optional("swapRecord", "cid") }],
    ({ commit }) => ({ commit }),
  ),

  [BATCH]: writing(
    (input) =>
      input.objects("writes").map((write) => {
        const action = (["create", "update", "delete"] as const).find(
          (each) => write.optional("$type") === `${BATCH}#${each}`,
        );
        return action
          ? writeOf(action, write, action === "delete" ? undefined : "value")
          : write.refuse("$type", `${BATCH}#create, #update or #delete`);
      }),
    ({ commit, results }, writes) => ({
      commit,
      results: writes.map(({ action }, at) => ({
        $type: `${BATCH}#${action}Result`,
        ...(action !== "delete" && results[at]),
      })),
    }),
  ),

  "com.atproto.repo.uploadBlob": procedure({
    auth: accessToken,
    async handler({ call, context }, caller) {
      const mime = mediaTypeOf(call.request);
      if (!/^[\w.+*-]+\/[\w.+*-]+$/.test(mime))
        throw new XrpcError("Say what the blob is, in Content-Type.");
      caller.require((granted) => granted.assertBlob({ mime }));
      const blob = await uploadBlob(
        context.store,
        caller.account.did,
        await readBytes(call.request, LIMITS.blobBytes),
        mime,
      );
      context.activity.tell(
        "write",
        `${caller.account.handle} uploaded ${blob.size} bytes of ${blob.mimeType}`,
      );
      return json({ blob });
    },
  }),
};
