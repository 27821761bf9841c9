import {
  IncludeScope,
  isAtprotoOauthScope,
  ScopeMissingError,
  ScopePermissionsTransition,
} from "@atproto/oauth-scopes";
import { UserError } from "../../common/errors.js";
import type { Account } from "../accounts.js";
import type { SandboxContext } from "../context.js";
import type { HttpCall } from "../http/request-response.js";
import { XrpcError } from "../xrpc-error.js";
import { formatUnknownPermissionSet } from "./error-messages.js";
import type { OAuthServer } from "./oauth-server.js";
import { PasswordSessions } from "./session-tokens.js";

/** The authenticated account of a request, and its permissions. */
export class Caller {
  /** Undefined for a password session, which may do anything. */
  readonly permissions?: ScopePermissionsTransition;

  constructor(
    readonly account: Account,
    readonly scope?: string,
  ) {
    if (scope !== undefined) this.permissions = new ScopePermissionsTransition(scope);
  }

  assertPermission(assert: (permissions: ScopePermissionsTransition) => void): void {
    try {
      if (this.permissions) assert(this.permissions);
    } catch (error) {
      if (!(error instanceof ScopeMissingError)) throw error;
      throw new XrpcError(
        `${error.message}. Add it to the app's scope or permission set, and log in again.`,
        "ScopeMissingError",
        403,
      );
    }
  }
}

export class Authenticator {
  readonly passwords: PasswordSessions;
  private oauthServer?: Promise<OAuthServer>;

  constructor(private readonly context: SandboxContext) {
    this.passwords = new PasswordSessions(context);
  }

  /** Loaded on demand, because the provider is most of the sandbox's code and many runs never need it. */
  loadOAuth(): Promise<OAuthServer> {
    return (this.oauthServer ??= import("./oauth-server.js").then(({ OAuthServer }) =>
      OAuthServer.create(this.context),
    ));
  }

  async authenticate(call: HttpCall): Promise<Caller> {
    const { authorization } = call.request.headers;
    const { account, granted } = /^DPoP /i.test(authorization ?? "")
      ? await (await this.loadOAuth()).verify(call)
      : await this.passwords.verify(authorization, "access");
    call.handle = account.handle;
    return new Caller(account, granted);
  }

  /** Replaces each `include:` with the scopes that its permission set currently grants. */
  expandScope(scope: string): string {
    if (!scope.split(" ").includes("atproto"))
      throw new UserError('A scope must have "atproto" in it, as for any login.');
    const scopes = scope.split(" ").flatMap((each) => {
      if (!isAtprotoOauthScope(each))
        throw new UserError(
          `${JSON.stringify(each)} is no scope. tsp-lexicon scopes prints the one that your app needs.`,
        );
      const include = IncludeScope.fromString(each);
      if (!include) return each;
      const set = this.context.catalog.index.resolve(include.nsid)?.def;
      if (set?.type !== "permission-set")
        throw new UserError(formatUnknownPermissionSet(include.nsid));
      return include.toScopes(set as Parameters<IncludeScope["toScopes"]>[0]);
    });
    return scopes.join(" ");
  }
}
