import { isObject } from "../../common/json.js";
import type { SandboxContext } from "../context.js";
import type { RecordChange } from "./history.js";
import type { StreamHandler, Subscriber } from "./subscriber.js";

const RESEND_MS = 10_000;

/** Whether a state key holds the cursor of Tap's channel or of a webhook. */
export const isConsumerKey = (key: string): boolean => key === "tap" || key.startsWith("webhook ");

/**
 * Passes each event that a consumer has not yet acknowledged to `deliver`, one at a time and in order.
 * The consumer's cursor is stored under its name.
 * @param deliver Resolves to whether the event was acknowledged. If not, it is delivered again.
 */
export async function deliverInOrder(
  context: SandboxContext,
  consumer: string,
  deliver: (text: string, id: number) => Promise<boolean>,
): Promise<void> {
  const { store, signal } = context;
  const { history } = store;
  const backlog = history.changes.length;
  const start = Math.min(Number(store.state.get(consumer) ?? 0), backlog);
  for await (const change of history.follow(history.changes, start, signal)) {
    const { seq: id, event } = change;
    if (event.kind === "account" || event.kind === "sync") continue;
    const text = JSON.stringify(toTapEvent(context, change, id > backlog));
    let isAcked = false;
    while (!signal.aborted && !isAcked) isAcked = await deliver(text, id);
    try {
      if (!signal.aborted) store.setState(consumer, id);
    } catch {
      // On a full disk, the event is delivered again after a restart, which Tap allows.
    }
  }
}

function toTapEvent(
  { store, accounts }: SandboxContext,
  { seq: id, event, operation }: RecordChange,
  isLive: boolean,
): object {
  const { did, rev } = event.commit;
  if (!operation) {
    const handle = accounts.find(did)?.handle;
    return { id, type: "identity", identity: { did, handle, is_active: true, status: "active" } };
  }
  const { action, collection, rkey, cid } = operation;
  const record = cid && store.readRecord(cid);
  return {
    id,
    type: "record",
    record: { live: isLive, rev, did, collection, rkey, action, cid, record },
  };
}

/** Tap's WebSocket. Each event goes to one client, and waits for its ack. */
export class TapChannel {
  private readonly clients = new Set<Subscriber>();
  private pendingAck?: { id?: number; client?: Subscriber; resolve(isAcked: boolean): void };
  private delivery?: Promise<void>;

  readonly stream: StreamHandler = (context) => async (client) => {
    this.clients.add(client);
    client.signal.addEventListener("abort", () => {
      this.clients.delete(client);
      if (this.pendingAck?.client === client) this.pendingAck.resolve(false);
    });
    client.onMessage((message) => {
      if (isObject(message) && message.type === "ack" && message.id === this.pendingAck?.id)
        this.pendingAck?.resolve(true);
    });
    if (!this.pendingAck?.client) this.pendingAck?.resolve(false);
    await (this.delivery ??= deliverInOrder(context, "tap", (text, id) =>
      this.deliver(text, id),
    ).finally(() => (this.delivery = undefined)));
  };

  private async deliver(text: string, id: number): Promise<boolean> {
    const client = [...this.clients].at(-1);
    let timer: NodeJS.Timeout | undefined;
    const isAcked = await new Promise<boolean>((resolve) => {
      this.pendingAck = { id, client, resolve };
      timer = setTimeout(resolve, RESEND_MS, false).unref();
      client?.send(text).catch(() => client.socket.terminate());
    });
    clearTimeout(timer);
    return isAcked;
  }
}
