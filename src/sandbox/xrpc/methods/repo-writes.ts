import { getMediaType, jsonReply, readBytes, readJson } from "../../http/request-response.js";
import { LIMITS } from "../../limits.js";
import { uploadBlob } from "../../repositories/blobs.js";
import type { RecordWrite, WriteResult } from "../../repositories/record-writer.js";
import { XrpcError } from "../../xrpc-error.js";
import { XrpcArguments } from "../arguments.js";
import { accessToken } from "../auth-verifiers.js";
import { procedure, requireAccount, type Method } from "../define-method.js";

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
  toOutput: (result: WriteResult, writes: RecordWrite[]) => object,
): Method {
  return procedure({
    auth: accessToken,
    async handler({ call, context, writer }, caller) {
      const input = new XrpcArguments(await readJson(call.request));
      const repo = input.string("repo", "at-identifier");
      const writes = parseWrites(input);
      const options = {
        swapCommit: input.optionalString("swapCommit", "cid"),
        validate: input.boolean("validate"),
      };
      if (requireAccount(context, repo, "AccountNotFound", 403) !== caller.account)
        throw new XrpcError(
          `${caller.account.handle} cannot write to ${repo}. Log in as that account.`,
          "AuthenticationRequired",
          401,
        );
      for (const { action: kind, collection } of writes)
        for (const action of REQUIRED_PERMISSIONS[kind])
          caller.assertPermission((permissions) => permissions.assertRepo({ action, collection }));
      return jsonReply(toOutput(await writer.write(caller.account, writes, options), writes));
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
        ? input.optionalString("rkey", "record-key")
        : input.string("rkey", "record-key"),
    value: valueName === undefined ? undefined : input.object(valueName),
  };
}

const toSingleOutput = ({ commit, results }: WriteResult): object => ({ ...results[0], commit });

export const REPO_WRITE_METHODS: Record<string, Method> = {
  "com.atproto.repo.createRecord": defineWriteMethod(
    (input) => [parseWrite("create", input, "record")],
    toSingleOutput,
  ),

  "com.atproto.repo.putRecord": defineWriteMethod(
    (input) => [
      {
        ...parseWrite("put", input, "record"),
        swap: input.isNull("swapRecord") ? null : input.optionalString("swapRecord", "cid"),
      },
    ],
    toSingleOutput,
  ),

  "com.atproto.repo.deleteRecord": defineWriteMethod(
    (input) => [
      { ...parseWrite("remove", input), swap: input.optionalString("swapRecord", "cid") },
    ],
    ({ commit }) => ({ commit }),
  ),

  [APPLY_WRITES]: defineWriteMethod(
    (input) =>
      input.objects("writes").map((write) => {
        const action = (["create", "update", "delete"] as const).find(
          (each) => write.optionalString("$type") === `${APPLY_WRITES}#${each}`,
        );
        return action
          ? parseWrite(action, write, action === "delete" ? undefined : "value")
          : write.reject("$type", `${APPLY_WRITES}#create, #update or #delete`);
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
      const mime = getMediaType(call.request);
      if (!/^[\w.+*-]+\/[\w.+*-]+$/.test(mime))
        throw new XrpcError("Say what the blob is, in Content-Type.");
      caller.assertPermission((permissions) => permissions.assertBlob({ mime }));
      const blob = await uploadBlob(
        context.store,
        caller.account.did,
        await readBytes(call.request, LIMITS.blobBytes),
        mime,
      );
      context.activity.log(
        "write",
        `${caller.account.handle} uploaded ${blob.size} bytes of ${blob.mimeType}`,
      );
      return jsonReply({ blob });
    },
  }),
};
