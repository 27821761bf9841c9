import { isObject } from "../../common/json.js";
import type { Context } from "../context.js";
import type { Stream, Subscriber } from "./subscriber.js";

const RESEND_MS = 10_000;

/** Whether a key of the store's state holds how far Tap's channel or a webhook has come. */
export const isConsumerKey = (key: string): boolean => key === "tap" || key.startsWith("webhook ");

/**
 * Hands each event that a consumer has not yet taken to `deliver`, one at a time and in order. How far it has
 * come is stored under its name.
 * @param deliver Resolves to whether the event was taken. If not, it is offered again.
 */
export async function deliverInOrder(
  context: Context,
  consumer: string,
  deliver: (text: string, id: number) => Promise<boolean>,
): Promise<void> {
  const { store, accounts, signal } = context;
  const { history } = store;
  const backlog = history.changes.length;
  const start = Math.min(Number(store.state.get(consumer) ?? 0), backlog);
  for await (const { seq: id, event, operation } of history.follow(
    history.changes,
    start,
    signal,
  )) {
    if (event.kind === "account" || event.kind === "sync") continue;
    const { did, rev } = event.commit;
    const { action, collection, rkey, cid } = operation ?? {};
    const text = JSON.stringify(
      operation
        ? {
            id,
            type: "record",
            record: {
              live: id > backlog,
              rev,
              did,
              collection,
              rkey,
              action,
              cid,
              record: cid && store.valueOf(cid),
            },
          }
        : {
            id,
            type: "identity",
            identity: {
              did,
              handle: accounts.find(did)?.handle,
              is_active: true,
              status: "active",
            },
          },
    );
    while (!signal.aborted && !(await deliver(text, id)));
    try {
      if (!signal.aborted) store.setState(consumer, id);
    } catch {
      // On a full disk, the event comes once more after a restart, which Tap allows.
    }
  }
}

/** Tap's WebSocket. Each event goes to one client, and waits for its ack. */
export class TapChannel {
  private readonly clients = new Set<Subscriber>();
  private awaited?: { id?: number; client?: Subscriber; end(isTaken: boolean): void };
  private delivery?: Promise<void>;

  readonly stream: Stream = (context) => async (client) => {
    this.clients.add(client);
    client.signal.addEventListener("abort", () => {
      this.clients.delete(client);
      if (this.awaited?.client === client) this.awaited.end(false);
    });
    client.onMessage((message) => {
      if (isObject(message) && message.type === "ack" && message.id === this.awaited?.id)
        this.awaited?.end(true);
    });
    if (!this.awaited?.client) this.awaited?.end(false);
    await (this.delivery ??= deliverInOrder(context, "tap", (text, id) =>
      this.deliver(text, id),
    ).finally(() => (this.delivery = undefined)));
  };

  private async deliver(text: string, id: number): Promise<boolean> {
    const client = [...this.clients].at(-1);
    let timer: NodeJS.Timeout | undefined;
    const isTaken = await new Promise<boolean>((end) => {
      this.awaited = { id, client, end };
      timer = setTimeout(end, RESEND_MS, false).unref();
      client?.send(text).catch(() => client.socket.terminate());
    });
    clearTimeout(timer);
    return isTaken;
  }
}
