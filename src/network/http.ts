import { setTimeout as sleep } from "node:timers/promises";
import { NetworkError, reasonFor } from "./errors.js";
import type { Settings } from "./settings.js";

const MAX_TRIES = 5;
const MAX_WAIT_SECONDS = 60;

function isLoopback({ hostname }: URL): boolean {
  return hostname === "localhost" || hostname === "[::1]" || /^127(\.\d+){3}$/.test(hostname);
}

export function assertSafeForSecrets(url: URL): void {
  if (url.protocol === "https:" || (url.protocol === "http:" && isLoopback(url))) return;
  throw new NetworkError(
    `Refusing to log in to ${url.origin}, since plain HTTP would expose the password. Use an https:// address.`,
  );
}

/** The one `fetch` that all requests go through. It times out, waits out rate limits and guards secrets. */
export function guardedFetch({ timeoutMs, onWait }: Settings): typeof fetch {
  return async (input, init = {}) => {
    const url = new URL(input instanceof Request ? input.url : input);
    const isRead = (init.method ?? "get").toLowerCase() === "get";
    if (!isRead || new Headers(init.headers).has("authorization")) assertSafeForSecrets(url);

    for (let tries = 1; ; tries++) {
      const response = await fetchWhole(url, init, timeoutMs);
      // A write that met a server fault may have been applied, so only reads are tried again.
      const isPassing = response.status === 429 || (isRead && response.status >= 500 && tries < 3);
      if (!isPassing) return response;

      const seconds = secondsToWait(response.headers) ?? 2 ** (tries - 2);
      if (response.status === 429 && (seconds > MAX_WAIT_SECONDS || tries === MAX_TRIES)) {
        throw new NetworkError(
          `${url.host} is rate limiting requests. Try again in ${Math.ceil(seconds / 60) || 1} min.`,
        );
      }
      if (seconds > MAX_WAIT_SECONDS) return response;
      if (response.status === 429)
        onWait(`Rate limited by ${url.host}; waiting ${Math.ceil(seconds)} s.`);
      await sleep(seconds * 1000);
    }
  };
}

/** Reads the body too, so that the time-out covers a server that stalls halfway. */
async function fetchWhole(url: URL, init: RequestInit, timeoutMs: number): Promise<Response> {
  const signal = AbortSignal.timeout(timeoutMs);
  try {
    // Following a redirect could carry the password to another host.
    const response = await fetch(url, { ...init, signal, redirect: "manual" });
    const body = await response.arrayBuffer();
    const headers = new Headers(response.headers);
    // The session library takes an expired token only from a short or unstated length.
    headers.delete("content-length");
    return new Response(body.byteLength ? body : null, { status: response.status, headers });
  } catch (error) {
    if (signal.aborted) {
      throw new NetworkError(
        `${url.host} did not answer within ${timeoutMs / 1000} s. Try again, or raise --timeout.`,
      );
    }
    throw new NetworkError(
      `Could not reach ${url.host}: ${reasonFor(error)} Check the address and your connection.`,
    );
  }
}

function secondsToWait(headers: Headers): number | undefined {
  const after = headers.get("retry-after");
  const reset = Number(headers.get("ratelimit-reset") ?? NaN);
  const now = Date.now() / 1000;
  const candidates = [
    after === null ? NaN : Number(after),
    Date.parse(after ?? "") / 1000 - now,
    // A PDS gives a time since 1970; the IETF draft, seconds from now.
    reset > 1e9 ? reset - now : reset,
  ];
  const seconds = candidates.find((each) => !Number.isNaN(each));
  return seconds === undefined ? undefined : Math.max(seconds, 0.1);
}
