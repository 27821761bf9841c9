import { createInterface } from "node:readline/promises";
import { Writable } from "node:stream";
import { UserError } from "../../common/errors.js";
import { write } from "./output.js";

export function canPrompt(): boolean {
  return process.stdin.isTTY && process.stderr.isTTY;
}

export async function ask(question: string, { isSecret = false } = {}): Promise<string> {
  const discard = new Writable({ write: (_chunk, _encoding, done) => done() });
  const output = isSecret ? discard : process.stderr;
  const lines = createInterface({ input: process.stdin, output, terminal: true, historySize: 0 });
  // The prompt is written after echo is off, so that a secret typed in reply is never shown.
  write(process.stderr, isSecret ? `${question} ` : "");
  const closed = new Promise<undefined>((resolve) => lines.once("close", () => resolve(undefined)));
  const answer = await Promise.race([
    lines.question(`${question} `).catch(() => undefined),
    closed,
  ]);
  lines.close();
  if (isSecret || answer === undefined) write(process.stderr, "\n");
  if (answer === undefined) throw new UserError("Cancelled.");
  return answer.trim();
}

export async function confirm(question: string): Promise<boolean> {
  return /^y(es)?$/i.test(await ask(`${question} [y/N]`));
}

/** Reads a line from piped standard input, as scripts written for typelex expect. Waits at most a second. */
export async function readPipedLine(): Promise<string | undefined> {
  if (process.stdin.isTTY) return undefined;
  const lines = createInterface({ input: process.stdin });
  const timer = setTimeout(() => lines.close(), 1000);
  const first = await lines[Symbol.asyncIterator]().next();
  clearTimeout(timer);
  lines.close();
  process.stdin.destroy();
  return (first.done ? "" : first.value.trim()) || undefined;
}
