import { once } from "node:events";
import { styleText } from "node:util";
import { isOutputClosed } from "../stdout-errors.js";
import { recordOutput } from "./cached-output.js";

type Style = "red" | "yellow" | "green" | "cyan" | "dim" | "bold";

export function hasColour(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";
}

/** Text from files and servers must not be able to move the cursor or recolour the screen. */
export function escapeControlCharacters(text: string): string {
  return text.replace(/(?![\n\t])\p{Cc}/gu, (char) => `\\x${char.charCodeAt(0).toString(16)}`);
}

let isProgressShown = false;
let lastProgressAt = Date.now();

export function write(stream: NodeJS.WriteStream, text: string): void {
  if (!recordOutput(stream, text)) return;
  if (isProgressShown) process.stderr.write("\r\x1b[K");
  isProgressShown = false;
  stream.write(text);
}

export function writeLine(
  stream: NodeJS.WriteStream,
  text: string,
  label?: string,
  style?: Style,
): void {
  const prefix =
    label && style && hasColour(stream)
      ? styleText(style, label, { validateStream: false })
      : label;
  write(stream, `${prefix ? `${prefix} ` : ""}${escapeControlCharacters(text)}\n`);
}

/** Prints a line to standard output. Notes, warnings and errors go to standard error. */
export function print(text = "", label?: string, style?: Style): void {
  writeLine(process.stdout, text, label, style);
}

export function printJson(value: unknown): void {
  write(process.stdout, `${JSON.stringify(value, null, 2)}\n`);
}

export function printNote(text: string): void {
  writeLine(process.stderr, text, "note:", "cyan");
}

export function printWarning(text: string): void {
  writeLine(process.stderr, text, "warning:", "yellow");
}

export function printError(text: string): void {
  writeLine(process.stderr, text, "error:", "red");
}

/** Shows one line that is overwritten on a terminal. Elsewhere, prints at most one line a second. */
export function showProgress(text: string): void {
  if (process.stderr.isTTY && process.env.TERM !== "dumb") {
    write(process.stderr, escapeControlCharacters(text));
    isProgressShown = true;
  } else if (Date.now() - lastProgressAt > 1000) {
    writeLine(process.stderr, text);
    lastProgressAt = Date.now();
  }
}

/** Waits for a slow reader of standard output, so that unread output does not pile up in memory. */
export async function waitForDrain(): Promise<void> {
  if (!process.stdout.writableNeedDrain || isOutputClosed()) return;
  await once(process.stdout, "drain").catch(() => {});
}
