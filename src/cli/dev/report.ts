import { UsageError, UserError } from "../../common/errors.js";
import { count } from "../../common/text.js";
import type { Happening } from "../../sandbox/activity.js";
import type { Host } from "../../sandbox/host.js";
import { say } from "../terminal/output.js";
import { canAsk, confirm } from "../terminal/prompts.js";

const LABELS = {
  write: ["write", "green"],
  refusal: ["refused", "red"],
  warning: ["warning:", "yellow"],
  notice: [],
} as const;

export function sayHappening({ kind, text }: Happening): void {
  const [label, style] = LABELS[kind];
  say(text.replace(/\s*\n\s*/g, " "), label, style);
}

export async function confirmSideEffects(changes: string[]): Promise<void> {
  say(
    "The database has rows of the sandbox's accounts that this sandbox never wrote. To start, it has to make these changes:",
  );
  for (const change of changes) say(`  ${change}`);
  if (!canAsk())
    throw new UsageError(
      "Nothing was deleted: there is no terminal to ask on. Pass --yes to go ahead, or use another --database.",
    );
  if (!(await confirm("Make these changes?")))
    throw new UserError("Cancelled. Nothing was deleted.");
}

export function sayReady({ context: { url, accounts, catalog, store }, env }: Host): void {
  const records = store.size;
  say(
    [
      `Ready at ${url}`,
      `${count(catalog.lexicons.chosen.length, "lexicon")}, ${count(records, "record")}. Open that address to see and edit them.`,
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
