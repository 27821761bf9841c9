import type { Account } from "../accounts.js";
import type { SandboxContext } from "../context.js";
import type { HttpCall, Reply } from "../http/request-response.js";
import type { Authenticator } from "../login/authenticator.js";
import type { RecordScanner } from "../repositories/record-scanner.js";
import type { RecordWriter } from "../repositories/record-writer.js";
import { XrpcError } from "../xrpc-error.js";
import type { XrpcArguments } from "./arguments.js";

export interface Services {
  context: SandboxContext;
  logins: Authenticator;
  writer: RecordWriter;
  scanner: RecordScanner;
}

export interface XrpcCall extends Services {
  call: HttpCall;
  params: XrpcArguments;
}

/** Identifies the caller, or throws if the request's credentials are missing or invalid. */
export type AuthVerifier<Credentials> = (call: XrpcCall) => Credentials | Promise<Credentials>;

export interface MethodConfig<Credentials = unknown> {
  /** Runs before `auth`, because a PDS reports an invalid parameter before a missing login. */
  checkParams?: (params: XrpcArguments) => void;
  /** One of the verifiers in `auth-verifiers.ts`. A public method has to say so, with `noAuth`. */
  auth: AuthVerifier<Credentials>;
  /** Runs only if `auth` succeeded, and receives its result. */
  handler(call: XrpcCall, credentials: Credentials): Reply | Promise<Reply>;
}

export interface Method extends MethodConfig {
  verb: "GET" | "POST";
}

export function query<Credentials>(config: MethodConfig<Credentials>): Method {
  return { verb: "GET", ...config };
}

export function procedure<Credentials>(config: MethodConfig<Credentials>): Method {
  return { verb: "POST", ...config };
}

export async function runMethod(method: MethodConfig, call: XrpcCall): Promise<Reply> {
  method.checkParams?.(call.params);
  return method.handler(call, await method.auth(call));
}

export function requireAccount(
  { accounts }: SandboxContext,
  identifier: string,
  error?: string,
  status?: number,
): Account {
  const account = accounts.find(identifier);
  if (account) return account;
  throw new XrpcError(
    `Could not find repo: ${identifier}. The sandbox has ${accounts.handleList}.`,
    error,
    status,
  );
}
