import type { Reply, Request, Service } from "./worker-protocol.js";

/** A source can make the compiler loop, as with templates that expand without end. */
const TIMEOUT_MS = 20_000;

interface PendingCall {
  request: Request;
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/** The page's side of the worker. A worker that dies or hangs is replaced at the next call. */
export class CompilerClient {
  private worker: Worker | undefined;
  private isReady = false;
  private watchdog: ReturnType<typeof setTimeout> | undefined;
  private readonly pending = new Map<number, PendingCall>();
  private nextId = 0;

  call<Method extends keyof Service>(
    method: Method,
    ...args: Parameters<Service[Method]>
  ): ReturnType<Service[Method]> {
    const request: Request = { id: this.nextId++, method, args };
    const response = new Promise((resolve, reject) =>
      this.pending.set(request.id, { request, resolve, reject }),
    );
    this.worker ??= this.start();
    if (this.isReady) this.worker.postMessage(request);
    if (this.pending.size === 1) this.resetWatchdog();
    return response as ReturnType<Service[Method]>;
  }

  private start(): Worker {
    const worker = new Worker(new URL("./worker/index.ts", import.meta.url), { type: "module" });
    worker.addEventListener("error", () =>
      this.stop("The compiler could not be loaded. Reload the page."),
    );
    worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => {
      if (data === "ready") {
        // A message sent while the worker's modules were loading would have been lost.
        this.isReady = true;
        for (const { request } of this.pending.values()) worker.postMessage(request);
      } else {
        const call = this.pending.get(data.id);
        this.pending.delete(data.id);
        if (data.error === undefined) call?.resolve(data.result);
        else call?.reject(new Error(`The compiler failed on this text: ${data.error}`));
      }
      this.resetWatchdog();
    });
    return worker;
  }

  /** A slow download is not a hang, so the timer starts only once the worker is ready. */
  private resetWatchdog(): void {
    clearTimeout(this.watchdog);
    if (!this.isReady || this.pending.size === 0) return;
    const message =
      "The compiler took too long on this text, and was stopped. Edit it to try again.";
    this.watchdog = setTimeout(() => this.stop(message), TIMEOUT_MS);
  }

  private stop(reason: string): void {
    this.worker?.terminate();
    this.worker = undefined;
    this.isReady = false;
    for (const { reject } of this.pending.values()) reject(new Error(reason));
    this.pending.clear();
  }
}
