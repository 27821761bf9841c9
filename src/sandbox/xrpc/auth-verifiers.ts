// The ways in which an XRPC method can authenticate its caller. Each method names one as its `auth`.
import type { Caller } from "../login/authenticator.js";
import type { Session } from "../login/session-tokens.js";
import type { AuthVerifier } from "./define-method.js";

/** Anyone may call the method. The Authorization header is ignored, even if it is invalid. */
export const noAuth: AuthVerifier<undefined> = () => undefined;

/** Requires the access token of a password or OAuth session. The handler checks any scope it needs. */
export const accessToken: AuthVerifier<Caller> = ({ call, logins }) => logins.authenticate(call);

/** Requires the refresh token of a password session, which may have been logged out. */
export const refreshToken: AuthVerifier<Session> = ({ call, logins }) =>
  logins.passwords.verify(call.request.headers.authorization, "refresh");
