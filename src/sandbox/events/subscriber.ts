import type { WebSocket } from "ws";
import type { SandboxContext } from "../context.js";
import { LIMITS } from "../limits.js";

const MAX_UNSENT_BYTES = 1_000_000;

/** Validates a subscription request, and returns the function to run once the WebSocket is open. */
export type StreamHandler = (
  context: SandboxContext,
  query: URLSearchParams,
) => (subscriber: Subscriber) => Promise<void>;

/** A WebSocket that is sent events only as fast as it reads them, so that a slow one costs no memory. */
export class Subscriber {
  readonly signal: AbortSignal;

  constructor(
    readonly socket: WebSocket,
    private readonly onStall: () => void,
  ) {
    const closed = new AbortController();
    socket.on("close", () => closed.abort()).on("error", () => socket.terminate());
    this.signal = closed.signal;
  }

  async send(frame: string | Uint8Array): Promise<void> {
    if (this.socket.bufferedAmount < MAX_UNSENT_BYTES) return this.socket.send(frame);
    const timer = setTimeout(() => {
      this.onStall();
      this.socket.terminate();
    }, LIMITS.stalledSeconds * 1000);
    await new Promise((resolve) => this.socket.send(frame, resolve));
    clearTimeout(timer);
  }

  /** The listener receives undefined for a message that is not JSON. */
  onMessage(listener: (message: unknown) => void): void {
    this.socket.on("message", (data) => {
      let message: unknown;
      try {
        message = JSON.parse(String(data));
      } catch {
        // The listener decides what that means.
      }
      try {
        listener(message);
      } catch {
        this.socket.close(1011, "The message could not be handled");
      }
    });
  }
}
