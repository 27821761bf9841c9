import { setTimeout as sleep } from "node:timers/promises";
import type { SandboxContext } from "../context.js";
import { redactUrl, sendRequest } from "../http/client.js";
import { deliverInOrder } from "./tap.js";

const RETRY_DELAY_MS = { min: 100, max: 2000 };

/** Posts Tap's events to a URL. Each is retried until it gets a 2xx response. */
export function deliverToWebhook(context: SandboxContext, url: string): Promise<void> {
  const { activity, signal } = context;
  const password = process.env.TAP_ADMIN_PASSWORD;
  const headers = {
    "content-type": "application/json",
    ...(password && {
      authorization: `Basic ${Buffer.from(`admin:${password}`).toString("base64")}`,
    }),
  };
  let delay = RETRY_DELAY_MS.min;
  let lastErrorMessage = "";
  return deliverInOrder(context, `webhook ${redactUrl(url)}`, async (body, id) => {
    const errorMessage = await sendRequest(url, { method: "POST", headers, body, signal }).then(
      ({ status }) => (status >= 200 && status < 300 ? "" : `${redactUrl(url)} answered ${status}`),
      (error: Error) => error.message,
    );
    if (signal.aborted) return false;
    if (errorMessage !== lastErrorMessage)
      activity.log(
        errorMessage ? "warning" : "info",
        errorMessage
          ? `The webhook did not take event ${id}: ${errorMessage.replace(/\.$/, "")}. It is sent again until it does.`
          : "The webhook is taking events.",
      );
    lastErrorMessage = errorMessage;
    delay = errorMessage ? Math.min(delay * 2, RETRY_DELAY_MS.max) : RETRY_DELAY_MS.min;
    if (errorMessage) await sleep(delay, undefined, { signal }).catch(() => {});
    return !errorMessage;
  });
}
