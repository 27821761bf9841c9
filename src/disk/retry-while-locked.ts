/** A virus scanner or a search indexer may keep a file open for a moment, and Windows then denies access to it. */

const LOCK_ERRORS = ["EBUSY", "EPERM", "EACCES"];
/** Three seconds in all. */
const DELAYS_MS = [10, 20, 40, 80, 150, 300, 400, 1000, 1000];

export class FileLockedError extends Error {}

export function retryWhileLocked<T>(action: () => T, codes = LOCK_ERRORS): T {
  for (let attempt = 0; ; attempt++) {
    try {
      return action();
    } catch (error) {
      const { code = "" } = error as NodeJS.ErrnoException;
      if (process.platform !== "win32" || !codes.includes(code)) throw error;
      const delay = DELAYS_MS[attempt];
      if (delay === undefined) {
        const doubt = code === "EBUSY" ? "" : ", or you have no permission to change it";
        throw new FileLockedError(`another program has it open${doubt}`, { cause: error });
      }
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, delay);
    }
  }
}
