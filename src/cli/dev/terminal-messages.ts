import { UsageError, UserError } from "../../common/errors.js";
import { pluralize } from "../../common/text.js";
import type { LogEvent } from "../../sandbox/activity-log.js";
import type { SandboxServer } from "../../sandbox/sandbox-server.js";
import { print } from "../terminal/output.js";
import { canPrompt, confirm } from "../terminal/prompts.js";

const LABELS = {
  write: ["write", "green"],
  error: ["refused", "red"],
  warning: ["warning:", "yellow"],
  info: [],
} as const;

export function printLogEvent({ kind, text }: LogEvent): void {
  const [label, style] = LABELS[kind];
  print(text.replace(/\s*\n\s*/g, " "), label, style);
}

export async function confirmSideEffects(changes: string[]): Promise<void> {
  print(
    "The database has rows of the sandbox's accounts that this sandbox never wrote. To start, it has to make these changes:",
  );
  for (const change of changes) print(`  ${change}`);
  if (!canPrompt())
    throw new UsageError(
      "Nothing was deleted: there is no terminal to ask on. Pass --yes to go ahead, or use another --database.",
    );
  if (!(await confirm("Make these changes?")))
    throw new UserError("Cancelled. Nothing was deleted.");
}

export function printReadyBanner({
  context: { url, accounts, catalog, store },
  env,
}: SandboxServer): void {
  const records = store.size;
  print(
    [
      `Ready at ${url}`,
      `${pluralize(catalog.lexicons.chosen.length, "lexicon")}, ${pluralize(records, "record")}. Open that address to see and edit them.`,
      "",
      'Accounts, each with the password "password":',
      ...accounts.all.map(({ handle, did }) => `  ${handle.padEnd(12)}${did}`),
      "",
      "Settings for an app:",
      ...Object.entries(env).map(([name, value]) => `  ${name}=${value}`),
      "  An OAuth client takes allowHttp: true, with PDS_URL as handleResolver and PLC_URL as plcDirectoryUrl.",
      "",
    ].join("\n"),
  );
}
