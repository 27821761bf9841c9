import { setTimeout as sleep } from "node:timers/promises";
import type { Context } from "../context.js";
import { callOut, shownUrl } from "../http/call-out.js";
import { deliverInOrder } from "./tap.js";

const PAUSE_MS = { least: 100, most: 2000 };

/** Posts Tap's events to an address, each until it is answered with success. */
export function feedWebhook(context: Context, url: string): Promise<void> {
  const { activity, signal } = context;
  const password = process.env.TAP_ADMIN_PASSWORD;
  const headers = {
    "content-type": "application/json",
    ...(password && {
      authorization: `Basic ${Buffer.from(`admin:${password}`).toString("base64")}`,
    }),
  };
  let [pause, lastFault] = [PAUSE_MS.least, ""];
  return deliverInOrder(context, `webhook ${shownUrl(url)}`, async (body, id) => {
    const fault = await callOut(url, { method: "POST", headers, body, signal }).then(
      ({ status }) => (status >= 200 && status < 300 ? "" : `${shownUrl(url)} answered ${status}`),
      (error: Error) => error.message,
    );
    if (signal.aborted) return false;
    if (fault !== lastFault)
      activity.tell(
        fault ? "warning" : "notice",
        fault
          ? `The webhook did not take event ${id}: ${fault.replace(/\.$/, "")}. It is sent again until it does.`
          : "The webhook is taking events.",
      );
    lastFault = fault;
    pause = fault ? Math.min(pause * 2, PAUSE_MS.most) : PAUSE_MS.least;
    if (fault) await sleep(pause, undefined, { signal }).catch(() => {});
    return !fault;
  });
}
