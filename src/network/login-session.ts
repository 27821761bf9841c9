import { ClientResponseError } from "@atcute/client";
import { isDid } from "@atcute/lexicons/syntax";
import { PasswordSession } from "@atcute/password-session";
import { describeNetworkError, NetworkError } from "./errors.js";
import { assertSafeForSecrets, createGuardedFetch } from "./guarded-fetch.js";
import { LexiconRepository } from "./lexicon-repository.js";
import { resolveAccount } from "./resolve-account.js";
import type { NetworkSettings } from "./settings.js";
import { XrpcClient } from "./xrpc-client.js";

export interface LoginSession {
  repository: LexiconRepository;
  /** Ends the session on the server. It never fails: the tokens were only ever in memory. */
  close(): Promise<void>;
}

export async function logIn(
  username: string,
  password: string,
  settings: NetworkSettings,
): Promise<LoginSession> {
  const account = settings.service ? undefined : await resolveAccount(username, settings);
  const service = account?.service ?? settings.service ?? "";
  assertSafeForSecrets(new URL(service));

  // A server's error message may quote the secrets that it was sent.
  const secrets = new Set([password]);
  const redact = (text: string): string =>
    [...secrets].reduce((each, secret) => each.replaceAll(secret, "[hidden]"), text);
  const guarded = createGuardedFetch(settings);
  let shouldStayAtService = true;
  const session = await PasswordSession.login(
    { service, identifier: account?.did ?? username, password },
    {
      // The library would switch to whichever PDS the login response names.
      fetch(input, init) {
        const url = new URL(input instanceof Request ? input.url : input);
        return guarded(
          shouldStayAtService ? new URL(url.pathname + url.search, service) : url,
          init,
        );
      },
      onUpdate: ({ accessJwt, refreshJwt }) => void secrets.add(accessJwt).add(refreshJwt),
    },
  ).catch((error: unknown) => {
    throw new NetworkError(`Could not log in to ${service}. ${redact(describeLoginError(error))}`);
  });

  const { did } = session;
  if (!isDid(did) || (account && did !== account.did)) {
    throw new NetworkError(`${service} logged in another account than the one asked for.`);
  }
  // An entryway only handles logins. If the service has the repository, it is the PDS, whatever its address.
  const pdsOrigin = new URL(session.dispatchUrl).origin;
  shouldStayAtService =
    pdsOrigin === new URL(service).origin || (await hasRepository(service, did, settings));
  const xrpc = new XrpcClient(
    (path, init) => session.handle(path, init),
    shouldStayAtService ? service : pdsOrigin,
    redact,
  );
  return {
    repository: new LexiconRepository(xrpc, did),
    close: () => session.logout().catch(() => {}),
  };
}

function hasRepository(service: string, did: string, settings: NetworkSettings): Promise<boolean> {
  return XrpcClient.anonymous(service, settings)
    .get("com.atproto.sync.getLatestCommit", { did })
    .then(
      () => true,
      () => false,
    );
}

function describeLoginError(error: unknown): string {
  if (error instanceof SyntaxError || error instanceof TypeError)
    return "It did not answer as a PDS does.";
  if (!(error instanceof ClientResponseError)) return describeNetworkError(error);
  if (error.error === "AuthFactorTokenRequired") {
    return "That is the account's main password, which needs a second factor. Use an app password.";
  }
  if (error.error === "AccountTakedown") return "The account has been taken down by its host.";
  if (error.error === "AuthenticationRequired") {
    return "The username or password is wrong. Check ATP_USERNAME, and that ATP_PASSWORD is an app password.";
  }
  return `It said ${error.error}: ${error.description ?? error.status}.`;
}
