/** A socket that shows whether a lock's holder is alive. The kernel accepts connections even while the holder is paused. */

import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { rmSync, symlinkSync } from "node:fs";
import { connect, createServer } from "node:net";
import { basename, dirname, join, resolve } from "node:path";

/** Socket addresses are limited to about 104 bytes, and Node truncates longer ones without an error. */
const MAX_ADDRESS_BYTES = 100;

export type Liveness = "alive" | "dead" | "unknown";

/** On Linux the socket is in the locked folder, so that containers which share the folder can reach it. */
function socketPath(folder: string, id: string): string {
  if (process.platform === "win32") return `\\\\.\\pipe\\tsp-lexicon-${id}`;
  if (process.platform === "darwin") return `/tmp/tsp-lexicon-${id}.sock`;
  return resolve(folder, `${id}.sock`);
}

async function withShortAddress<T>(path: string, use: (address: string) => Promise<T>): Promise<T> {
  if (Buffer.byteLength(path) <= MAX_ADDRESS_BYTES) return use(path);
  const link = `/tmp/tsp-lexicon-${randomBytes(6).toString("hex")}`;
  symlinkSync(dirname(path), link);
  try {
    return await use(join(link, basename(path)));
  } finally {
    rmSync(link, { force: true });
  }
}

/** Returns a function that stops listening, or undefined if the file system has no sockets. */
export async function listenOnSocket(
  folder: string,
  id: string,
): Promise<(() => void) | undefined> {
  const server = createServer((socket) => socket.destroy()).unref();
  try {
    await withShortAddress(socketPath(folder, id), (path) =>
      once(server.listen({ path, writableAll: true }), "listening"),
    );
  } catch {
    return undefined;
  }
  // An error in accepting one connection does not affect the lock.
  server.on("error", () => {});
  return () => void server.close();
}

export async function probeSocket(folder: string, id: string): Promise<Liveness> {
  try {
    await withShortAddress(socketPath(folder, id), async (path) => {
      const socket = connect(path).on("error", () => {});
      await once(socket, "connect");
      socket.destroy();
    });
    return "alive";
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    // A paused holder's queue of connections can fill up.
    if (code === "EAGAIN") return "alive";
    return code === (process.platform === "win32" ? "ENOENT" : "ECONNREFUSED") ? "dead" : "unknown";
  }
}

export function removeSocket(folder: string, id: string): void {
  if (process.platform !== "win32") rmSync(socketPath(folder, id), { force: true });
}
