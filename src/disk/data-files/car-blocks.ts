import { fromStream, type CarEntry } from "@atcute/car";
import { decode, fromCidLink } from "@atcute/cbor";
import { createReadStream } from "node:fs";
import { Readable } from "node:stream";
import { describeError } from "../../common/describe-error.js";
import { UserError } from "../../common/errors.js";

/** Turns bytes, such as a CID's, into a compact string for use as a map key. */
export const toMapKey = (cid: Uint8Array): string => Buffer.from(cid).toString("latin1");

/** @param onRoots Called with the file's roots, before any block is yielded. */
export async function* readCarBlocks(
  path: string,
  verifyBlocks: boolean,
  onRoots?: (keys: string[]) => void,
): AsyncGenerator<CarEntry> {
  const reader = fromStream(Readable.toWeb(createReadStream(path)) as ReadableStream<Uint8Array>, {
    verifyBlocks,
  });
  try {
    onRoots?.((await reader.roots()).map((root) => toMapKey(fromCidLink(root).bytes)));
    for await (const entry of reader) yield entry;
  } catch (error) {
    throw new UserError(
      `This CAR file is damaged or cut short (${describeError(error)}). Export it again.`,
    );
  } finally {
    await reader.dispose().catch(() => {});
  }
}

export function tryDecodeCbor(bytes: Uint8Array): unknown {
  try {
    return decode(bytes);
  } catch {
    return undefined;
  }
}
