import { OAuthError, WWWAuthenticateError } from "@atproto/oauth-provider/errors";
import { oauthMiddleware } from "@atproto/oauth-provider/middleware";
import { AccessTokenMode, JoseKey, OAuthProvider } from "@atproto/oauth-provider/provider";
import { createHash, createSecretKey } from "node:crypto";
import { describeError } from "../../common/describe-error.js";
import type { SandboxContext } from "../context.js";
import { HTTPS_ALIAS } from "../http/https-alias-constants.js";
import { jsonReply, type HttpCall, type Reply } from "../http/request-response.js";
import { XrpcError } from "../xrpc-error.js";
import { createAccountStore } from "./oauth-account-store.js";
import { createLexiconStore, createRequestStore, createTokenStore } from "./oauth-stores.js";
import { SERVICE_DID, type Session } from "./session-tokens.js";

/** This query parameter marks a login whose client uses the HTTPS alias, and so expects it as the issuer. */
const ALIAS_PARAM = "sandbox_alias";

const ONLY_LOOPBACK_CLIENTS =
  "The sandbox fetches no client metadata. Use a client_id that starts with http://localhost, as in development against any PDS";

/** The official provider, with the sandbox's accounts and the project's permission sets. */
export class OAuthServer {
  private readonly middleware: ReturnType<typeof oauthMiddleware>;

  private constructor(
    private readonly context: SandboxContext,
    private readonly provider: OAuthProvider,
  ) {
    this.middleware = oauthMiddleware(provider, {
      onError({ url = "" }, _response, error) {
        const name = error instanceof OAuthError ? error.error : "error";
        const isForeignClient = /^Unable to obtain client metadata for "https:/.test(
          describeError(error),
        );
        if (name !== "use_dpop_nonce")
          context.activity.log(
            "error",
            `${url.split("?")[0]}: ${name}: ${isForeignClient ? `${ONLY_LOOPBACK_CLIENTS}.` : describeError(error)}`,
          );
      },
    });
  }

  static async create(context: SandboxContext): Promise<OAuthServer> {
    const key = createSecretKey(
      createHash("sha256").update(`oauth ${context.store.secret}`).digest(),
    );
    const provider = new OAuthProvider({
      issuer: context.url,
      keyset: [await JoseKey.fromKeyLike(key, undefined, "HS256")],
      store: {
        ...createAccountStore(context.accounts),
        ...createRequestStore(),
        ...createTokenStore(context),
        ...createLexiconStore(context),
      },
      // A token that was revoked stops working at once.
      accessTokenMode: AccessTokenMode.stateful,
      safeFetch: () => Promise.reject(new Error(ONLY_LOOPBACK_CLIENTS)),
      availableUserDomains: [],
      branding: { name: "Sandbox" },
    });
    return new OAuthServer(context, provider);
  }

  async handleRequest(call: HttpCall): Promise<Reply | undefined> {
    const { request, response, url, origin } = call;
    const { metadata } = this.provider;
    if (url.pathname === "/.well-known/oauth-authorization-server" && origin === HTTPS_ALIAS)
      return jsonReply({
        ...metadata,
        issuer: origin,
        authorization_endpoint: `${metadata.authorization_endpoint}?${ALIAS_PARAM}=1`,
      });
    // The provider's pages work only at the issuer's own origin.
    if (url.pathname === "/oauth/authorize" && url.origin !== this.context.url)
      return { status: 302, headers: { location: this.context.url + request.url } };

    const isAliased = [request.url, request.headers.referer].some((value) =>
      value?.includes(`${ALIAS_PARAM}=`),
    );
    const from = `iss=${encodeURIComponent(this.context.url)}`;
    const to = `iss=${encodeURIComponent(HTTPS_ALIAS)}`;
    if (isAliased) request.url = request.url?.replace(from, to);
    const setHeader = response.setHeader.bind(response);
    response.setHeader = (name, value) => {
      if (isAliased && /^location$/i.test(name))
        return setHeader(name, String(value).replace(from, to));
      // Safari drops a secure cookie on plain HTTP, even from loopback.
      if (/^set-cookie$/i.test(name))
        return setHeader(
          name,
          [value].flat().map((each) => String(each).replace("; Secure", "")),
        );
      return setHeader(name, value);
    };
    await new Promise<void>((resolve, reject) => {
      response.on("close", resolve);
      void this.middleware(request, response, (error: unknown) =>
        reject(
          error
            ? new XrpcError(describeError(error))
            : new XrpcError("There is nothing at this address.", "NotFound", 404),
        ),
      );
    });
    return undefined;
  }

  async verify({ request, response, url }: HttpCall): Promise<Omit<Session, "id">> {
    response.setHeader("dpop-nonce", this.provider.nextDpopNonce() ?? "");
    try {
      const requirements = { audience: [SERVICE_DID] as [string], scope: ["atproto"] as [string] };
      const { sub, scope = "" } = await this.provider.authenticateRequest(
        request.method ?? "",
        url,
        request.headers,
        requirements,
      );
      const account = this.context.accounts.find(sub);
      if (account) return { account, granted: scope };
      throw new XrpcError("The token is of no account here.", "InvalidToken");
    } catch (error) {
      if (!(error instanceof OAuthError)) throw error;
      const xrpcError = new XrpcError(error.error_description, error.error, error.status);
      if (error instanceof WWWAuthenticateError)
        xrpcError.headers["www-authenticate"] = error.wwwAuthenticateHeader;
      throw xrpcError;
    }
  }
}
