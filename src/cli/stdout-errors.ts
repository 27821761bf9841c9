// eslint-disable-next-line no-restricted-imports -- It writes only to standard output.
import { fstatSync, writeFileSync } from "node:fs";
import { describeError } from "../common/describe-error.js";

let hasFailed = false;
let isClosed = false;

export const isOutputClosed = (): boolean => isClosed;

const ignore = (): void => {};

function onError(error: NodeJS.ErrnoException): void {
  isClosed = true;
  // `| head` closes the pipe early. That is not an error, and the command should still finish its work.
  if (error.code === "EPIPE" || error.code === "ECONNRESET" || hasFailed) return;
  hasFailed = true;
  process.exitCode = 1;
  process.stderr.write(
    `error: The output is cut short, since it could not be written: ${describeError(error)}.\n`,
  );
}

/** Node ignores a partial write to a file, which happens as the disk fills up. `writeFileSync` throws instead. */
function writeAll(chunk: Buffer, _encoding: string, done: (error?: Error) => void): void {
  try {
    writeFileSync(process.stdout.fd, chunk);
  } catch (error) {
    return done(error as Error);
  }
  done();
}

/** Runs a command, and returns 1 instead of 0 if its output could not be written. */
export async function withStdoutErrorHandling<Code extends number>(
  command: () => Promise<Code>,
): Promise<Code | 1> {
  process.stderr.off("error", ignore).on("error", ignore);
  process.stdout.off("error", onError).on("error", onError);
  if (process.stdout.fd !== undefined && fstatSync(process.stdout.fd).isFile())
    process.stdout._write = writeAll;
  const code = await command();
  // A stream reports its error a moment after the write.
  await new Promise(setImmediate);
  return hasFailed && code === 0 ? 1 : code;
}
