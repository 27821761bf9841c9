import { errors, jwtVerify, SignJWT } from "jose";
import { createSecretKey, randomUUID, type KeyObject } from "node:crypto";
import type { Account } from "../accounts.js";
import type { SandboxContext } from "../context.js";
import { XrpcError } from "../xrpc-error.js";

export const SERVICE_DID = "did:web:localhost";

const TOKEN_KINDS = {
  access: { scope: "com.atproto.access", typ: "at+jwt", life: "2h" },
  refresh: { scope: "com.atproto.refresh", typ: "refresh+jwt", life: "90d" },
};

export interface Tokens {
  accessJwt: string;
  refreshJwt: string;
}

export interface Session {
  account: Account;
  id: string;
  /** The OAuth scopes that limit a session from `login(handle, { scope })`. */
  granted?: string;
}

/** Password sessions, with tokens like those of a PDS. */
export class PasswordSessions {
  private readonly key: KeyObject;

  constructor(private readonly context: SandboxContext) {
    this.key = createSecretKey(context.store.secret, "hex");
  }

  /** @param lifetime Overrides the default lifetime of both tokens. */
  async issueTokens({ account, granted }: Omit<Session, "id">, lifetime?: string): Promise<Tokens> {
    const sign = ({ scope, typ, life }: typeof TOKEN_KINDS.access): Promise<string> =>
      new SignJWT({ scope, granted, sub: account.did, aud: SERVICE_DID, jti: randomUUID() })
        .setProtectedHeader({ alg: "HS256", typ })
        .setIssuedAt()
        .setExpirationTime(lifetime ?? life)
        .sign(this.key);
    return {
      accessJwt: await sign(TOKEN_KINDS.access),
      refreshJwt: await sign(TOKEN_KINDS.refresh),
    };
  }

  async verify(
    authorization: string | undefined,
    kind: keyof typeof TOKEN_KINDS,
  ): Promise<Session> {
    if (!authorization)
      throw new XrpcError(
        "Authentication Required. Log in, and send the token.",
        "AuthMissing",
        401,
      );
    const [, token] = /^Bearer (\S+)$/i.exec(authorization) ?? [];
    if (!token)
      throw new XrpcError(
        "The Authorization header must be Bearer or DPoP, and a token.",
        "InvalidToken",
      );
    const { payload } = await jwtVerify(token, this.key).catch((error: unknown) => {
      throw error instanceof errors.JWTExpired
        ? new XrpcError("Token has expired. Refresh the session.", "ExpiredToken")
        : new XrpcError(
            "Token could not be verified. It may be from before a reset: log in again.",
            "InvalidToken",
          );
    });
    const account = this.context.accounts.find(payload.sub ?? "");
    if (!account || payload.scope !== TOKEN_KINDS[kind].scope)
      throw new XrpcError(`Bad token scope. This call takes the ${kind} token.`, "InvalidToken");
    return { account, id: payload.jti ?? "", granted: payload.granted as string | undefined };
  }

  isRevoked({ id }: Session): boolean {
    return this.context.store.state.has(`ended ${id}`);
  }

  revoke({ id }: Session): void {
    this.context.store.setState(`ended ${id}`, true);
  }
}
