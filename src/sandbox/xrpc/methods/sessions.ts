import { hasFormat } from "../../../lexicon/string-formats.js";
import { createDidDocument, PASSWORD, type Account } from "../../accounts.js";
import { jsonReply, readJson, type HttpCall } from "../../http/request-response.js";
import { createServiceToken } from "../../login/service-tokens.js";
import { SERVICE_DID } from "../../login/session-tokens.js";
import { XrpcError } from "../../xrpc-error.js";
import { XrpcArguments } from "../arguments.js";
import { accessToken, noAuth, refreshToken } from "../auth-verifiers.js";
import { procedure, query, type Method } from "../define-method.js";

/** Account management methods, for which a PDS issues no service token. */
const PROTECTED_METHODS =
  /^com\.atproto\.(admin\.sendEmail|identity\.(requestPlcOperationSignature|signPlcOperation|updateHandle)|server\.((de)?activateAccount|(confirm|update)Email|(create|revoke)AppPassword|listAppPasswords|getAccountInviteCodes|getSession|request(AccountDelete|EmailConfirmation|EmailUpdate)))$/;

function toSessionView(account: Account, { origin }: HttpCall, includesEmail = true): object {
  const { did, handle, email } = account;
  return {
    did,
    handle,
    didDoc: createDidDocument(account, origin),
    active: true,
    ...(includesEmail && { email, emailConfirmed: true }),
  };
}

function readServiceAuthParams(params: XrpcArguments): { aud: string; lxm?: string; exp?: number } {
  const aud = params.string("aud");
  const lxm = params.optionalString("lxm", "nsid");
  const exp = params.integer("exp", -Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER) || undefined;
  if (!hasFormat(aud.replace(/#\w+$/, ""), "did"))
    params.reject("aud", "a DID, with or without #service");
  return { aud, lxm, exp };
}

export const SESSION_METHODS: Record<string, Method> = {
  "com.atproto.server.describeServer": query({
    auth: noAuth,
    handler: () =>
      jsonReply({ did: SERVICE_DID, availableUserDomains: [".test"], inviteCodeRequired: false }),
  }),

  "com.atproto.server.createSession": procedure({
    auth: noAuth,
    async handler({ call, context: { accounts }, logins }) {
      const input = new XrpcArguments(await readJson(call.request));
      const account = accounts.authenticate(input.string("identifier"), input.string("password"));
      if (!account)
        throw new XrpcError(
          `Invalid identifier or password. The accounts are ${accounts.handleList}, with the password "${PASSWORD}".`,
          "AuthenticationRequired",
          401,
        );
      return jsonReply({
        ...toSessionView(account, call),
        ...(await logins.passwords.issueTokens({ account })),
      });
    },
  }),

  "com.atproto.server.getSession": query({
    auth: accessToken,
    handler({ call }, { account, permissions }) {
      return jsonReply(
        toSessionView(account, call, permissions?.allowsAccount({ attr: "email", action: "read" })),
      );
    },
  }),

  "com.atproto.server.refreshSession": procedure({
    auth: refreshToken,
    async handler({ call, logins: { passwords } }, session) {
      if (passwords.isRevoked(session))
        throw new XrpcError("Token has been revoked. Log in again.", "ExpiredToken");
      return jsonReply({
        ...toSessionView(session.account, call),
        ...(await passwords.issueTokens(session)),
      });
    },
  }),

  "com.atproto.server.deleteSession": procedure({
    auth: refreshToken,
    handler({ logins: { passwords } }, session) {
      passwords.revoke(session);
      return {};
    },
  }),

  "com.atproto.server.getServiceAuth": query({
    checkParams: readServiceAuthParams,
    auth: accessToken,
    async handler({ params }, caller) {
      const { aud, lxm, exp } = readServiceAuthParams(params);
      caller.assertPermission((permissions) => permissions.assertRpc({ aud, lxm: lxm ?? "*" }));
      const seconds = exp === undefined ? 60 : exp - Date.now() / 1000;
      if (seconds < 0 || seconds > (lxm ? 3600 : 60))
        throw new XrpcError(
          "exp must be within the next hour, or without lxm within the next minute.",
          "BadExpiration",
        );
      if (lxm && PROTECTED_METHODS.test(lxm))
        throw new XrpcError(`${lxm} is a protected method, which takes no service token.`);
      return jsonReply({ token: await createServiceToken(caller.account, { aud, lxm, exp }) });
    },
  }),
};
