import type { Account } from "../accounts.js";
import type { Context } from "../context.js";
import type { Call, Reply } from "../http/call.js";
import type { Logins } from "../login/logins.js";
import { Refusal } from "../refusal.js";
import type { RecordSurvey } from "../repositories/survey.js";
import type { Writer } from "../repositories/writer.js";
import type { XrpcArguments } from "./arguments.js";

export interface Services {
  context: Context;
  logins: Logins;
  writer: Writer;
  survey: RecordSurvey;
}

export interface XrpcCall extends Services {
  call: Call;
  params: XrpcArguments;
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
