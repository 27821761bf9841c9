import { UsageError } from "../../common/errors.js";
import { accountOf } from "../../network/identity.js";
import { Repository } from "../../network/repository.js";
import { logIn } from "../../network/session.js";
import type { Settings } from "../../network/settings.js";
import { Xrpc } from "../../network/xrpc.js";
import { ask, canAsk } from "../terminal/prompts.js";

export const LOGIN_HELP = `The login is ATP_USERNAME, a handle or DID, and ATP_PASSWORD, an app password.
On a terminal, either is asked for if it is not set. --dry-run needs no password.`;

export function usernameFromEnvironment(): string | undefined {
  return process.env.ATP_USERNAME?.trim().replace(/^@/, "") || undefined;
}

async function promptForCredential(
  variable: string,
  question: string,
  isSecret: boolean,
): Promise<string> {
  const input = canAsk() ? await ask(question, { isSecret }) : "";
  if (!input) throw new UsageError(`Set ${variable} to log in.`);
  return input;
}

/** Runs `work` on the user's repository, and logs out after it. */
export async function withRepository<T>(
  settings: Settings,
  isDryRun: boolean,
  work: (repository: Repository) => Promise<T>,
): Promise<T> {
  const username =
    usernameFromEnvironment() ??
    (await promptForCredential("ATP_USERNAME", "Handle or DID:", false)).replace(/^@/, "");
  const passwordFromEnv = process.env.ATP_PASSWORD?.trim();
  if (isDryRun && !passwordFromEnv) {
    const { did, service } = await accountOf(username, settings);
    return work(new Repository(Xrpc.anonymous(service, settings), did));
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
