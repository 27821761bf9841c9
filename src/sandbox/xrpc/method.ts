import type { Account } from "../accounts.js";
import type { Context } from "../context.js";
import type { Call, Reply } from "../http/call.js";
import type { Logins } from "../login/logins.js";
import { Refusal } from "../refusal.js";
import type { Survey } from "../repositories/survey.js";
import type { Writer } from "../repositories/writer.js";
import type { Arguments } from "./arguments.js";

export interface Services {
  context: Context;
  logins: Logins;
  writer: Writer;
  survey: Survey;
}

export interface XrpcCall extends Services {
  call: Call;
  params: Arguments;
}

/** By the verb that it takes. */
export type Method = Partial<Record<"GET" | "POST", (call: XrpcCall) => Reply | Promise<Reply>>>;

export function hostedAccount(
  { accounts }: Context,
  identifier: string,
  error?: string,
  status?: number,
): Account {
  const account = accounts.find(identifier);
  if (account) return account;
  throw new Refusal(
    `Could not find repo: ${identifier}. The sandbox has ${accounts.handles}.`,
    error,
    status,
  );
}
