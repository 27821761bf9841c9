import { json, mediaTypeOf, readBytes, readJson } from "../http/call.js";
import { LIMITS } from "../limits.js";
import { uploadBlob } from "../repositories/blobs.js";
import type { RecordWrite, Written } from "../repositories/writer.js";
import { XrpcError } from "../xrpc-error.js";
import { XrpcArguments } from "./arguments.js";
import { accessToken } from "./auth.js";
import { hostedAccount, procedure, type Method } from "./method.js";

const APPLY_WRITES = "com.atproto.repo.applyWrites";
const REQUIRED_PERMISSIONS = {
  create: ["create"],
  update: ["update"],
  delete: ["delete"],
  put: ["create", "update"],
  remove: ["delete"],
} as const;

/** Defines a procedure that changes records. */
function defineWriteMethod(
  parseWrites: (input: XrpcArguments) => RecordWrite[],
  toOutput: (result: Written, writes: RecordWrite[]) => object,
): Method {
  return procedure({
    auth: accessToken,
    async handler({ call, context, writer }, caller) {
      const input = new XrpcArguments(await readJson(call.request));
      const repo = input.string("repo", "at-identifier");
      const writes = parseWrites(input);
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
        for (const action of REQUIRED_PERMISSIONS[kind])
          caller.require((permissions) => permissions.assertRepo({ action, collection }));
      return json(toOutput(await writer.write(caller.account, writes, options), writes));
    },
  });
}

function parseWrite(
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

const toSingleOutput = ({ commit, results }: Written): object => ({ ...results[0], commit });

export const REPO_WRITES: Record<string, Method> = {
  "com.atproto.repo.createRecord": defineWriteMethod(
    (input) => [parseWrite("create", input, "record")],
    toSingleOutput,
  ),

  "com.atproto.repo.putRecord": defineWriteMethod(
    (input) => [
      {
        ...parseWrite("put", input, "record"),
        swap: input.isNull("swapRecord") ? null : input.optional("swapRecord", "cid"),
      },
    ],
    toSingleOutput,
  ),

  "com.atproto.repo.deleteRecord": defineWriteMethod(
    (input) => [{ ...parseWrite("remove", input), swap: input.optional("swapRecord", "cid") }],
    ({ commit }) => ({ commit }),
  ),

  [APPLY_WRITES]: defineWriteMethod(
    (input) =>
      input.objects("writes").map((write) => {
        const action = (["create", "update", "delete"] as const).find(
          (each) => write.optional("$type") === `${APPLY_WRITES}#${each}`,
        );
        return action
          ? parseWrite(action, write, action === "delete" ? undefined : "value")
          : write.refuse("$type", `${APPLY_WRITES}#create, #update or #delete`);
      }),
    ({ commit, results }, writes) => ({
      commit,
      results: writes.map(({ action }, index) => ({
        $type: `${APPLY_WRITES}#${action}Result`,
        ...(action !== "delete" && results[index]),
      })),
    }),
  ),

  "com.atproto.repo.uploadBlob": procedure({
    auth: accessToken,
    async handler({ call, context }, caller) {
      const mime = mediaTypeOf(call.request);
      if (!/^[\w.+*-]+\/[\w.+*-]+$/.test(mime))
        throw new XrpcError("Say what the blob is, in Content-Type.");
      caller.require((permissions) => permissions.assertBlob({ mime }));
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
