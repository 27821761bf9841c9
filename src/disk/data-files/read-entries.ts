import { createReadStream } from "node:fs";
import { UserError } from "../../common/errors.js";
import { detectEncoding, offsetToPosition, type TextEncoding } from "../../common/text.js";
import { JsonSplitter } from "../../data/json-stream-splitter.js";
import { tryStat } from "../tracked-fs.js";
import { TempFolder } from "../write/temp-folder.js";
import type { DataEntry } from "./data-entry.js";
import {
  formatTooManyValues,
  getMaxValuesInRecord,
  JsonValueCounter,
} from "./estimate-parse-memory.js";

/**
 * Reads the entries of a JSON or CAR file, or of standard input for `-`, in batches.
 * @param shouldLimitMemory Throw on a value or a CAR file that is too large for the heap, before parsing it.
 */
export async function* readDataEntries(
  path: string,
  shouldSplitLists: boolean,
  shouldLimitMemory = false,
): AsyncGenerator<DataEntry[], void> {
  const source: AsyncIterable<Buffer> = path === "-" ? process.stdin : createReadStream(path);
  const [start, chunks] = await peek(source);
  // A CAR file starts with a length, and then a map of "roots" and "version".
  if (!/^.{1,2}\xa2(eroots|gversion)/s.test(start.toString("latin1", 0, 12)))
    return yield* readJsonEntries(
      chunks,
      detectEncoding(start),
      shouldSplitLists,
      shouldLimitMemory,
    );

  const { readCarRecords } = await import("./car-records.js");
  if (path !== "-" && tryStat(path)?.isFile())
    return yield* readCarRecords(path, shouldLimitMemory);
  // A pipe cannot be read twice.
  const tempFolder = new TempFolder();
  try {
    yield* readCarRecords(await tempFolder.writeStream("input.car", chunks), shouldLimitMemory);
  } finally {
    tempFolder.remove();
  }
}

/** Returns the first bytes, and an iterable that still yields every chunk. */
async function peek(source: AsyncIterable<Buffer>): Promise<[Buffer, AsyncIterable<Buffer>]> {
  const iterator = source[Symbol.asyncIterator]();
  let start = Buffer.alloc(0);
  for (let next; start.length < 12 && !(next = await iterator.next()).done; )
    start = Buffer.concat([start, next.value as Buffer]);
  async function* all(): AsyncGenerator<Buffer> {
    yield start;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return [start, all()];
}

async function* readJsonEntries(
  chunks: AsyncIterable<Buffer>,
  encoding: TextEncoding,
  shouldSplitLists: boolean,
  shouldLimitMemory: boolean,
): AsyncGenerator<DataEntry[], void> {
  const decoder = new TextDecoder(encoding, { fatal: true });
  const splitter = new JsonSplitter(shouldSplitLists);
  const decode = (chunk?: Buffer): string => {
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined });
    } catch {
      const validPrefix =
        new TextDecoder(encoding)
          .decode(chunk)
          .split("\uFFFD")
          .find((part, index) => part || index) ?? "";
      const line = splitter.line + offsetToPosition(validPrefix, validPrefix.length).line - 1;
      throw new UserError(
        `line ${line}: This is not valid ${encoding.toUpperCase()}. Save it as UTF-8, or unpack it if it is compressed.`,
      );
    }
  };
  const counter = new JsonValueCounter();
  for await (const chunk of chunks) {
    if (shouldLimitMemory) counter.add(chunk);
    if (counter.worstCase > getMaxValuesInRecord())
      throw new UserError(`line ${splitter.line}: ${formatTooManyValues()}`);
    const pieces = splitter.write(decode(chunk));
    if (pieces.length > 0) counter.reset();
    yield pieces;
  }
  yield [...splitter.write(decode()), ...splitter.end()];
}
