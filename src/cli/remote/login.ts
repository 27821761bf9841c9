import { UsageError } from "../../common/errors.js";
import { LexiconRepository } from "../../network/lexicon-repository.js";
import { logIn } from "../../network/login-session.js";
import { resolveAccount } from "../../network/resolve-account.js";
import type { NetworkSettings } from "../../network/settings.js";
import { XrpcClient } from "../../network/xrpc-client.js";
import { ask, canPrompt } from "../terminal/prompts.js";

export const LOGIN_HELP = `The login is ATP_USERNAME, a handle or DID, and ATP_PASSWORD, an app password.
On a terminal, either is asked for if it is not set. --dry-run needs no password.`;

export function getUsernameFromEnv(): string | undefined {
  return process.env.ATP_USERNAME?.trim().replace(/^@/, "") || undefined;
}

async function promptForCredential(
  variable: string,
  question: string,
  isSecret: boolean,
): Promise<string> {
  const input = canPrompt() ? await ask(question, { isSecret }) : "";
  if (!input) throw new UsageError(`Set ${variable} to log in.`);
  return input;
}

/** Runs `work` on the user's repository, and logs out after it. */
export async function withRepository<T>(
  settings: NetworkSettings,
  isDryRun: boolean,
  work: (repository: LexiconRepository) => Promise<T>,
): Promise<T> {
  const username =
    getUsernameFromEnv() ??
    (await promptForCredential("ATP_USERNAME", "Handle or DID:", false)).replace(/^@/, "");
  const passwordFromEnv = process.env.ATP_PASSWORD?.trim();
  if (isDryRun && !passwordFromEnv) {
    const { did, service } = await resolveAccount(username, settings);
    return work(new LexiconRepository(XrpcClient.anonymous(service, settings), did));
  }
  const password =
    passwordFromEnv || (await promptForCredential("ATP_PASSWORD", "App password:", true));
  const login = await logIn(username, password, settings);
  try {
    return await work(login.repository);
  } finally {
    await login.close();
  }
}
