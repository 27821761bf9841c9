import { setTimeout as sleep } from "node:timers/promises";
import { NetworkError, reasonFor } from "./errors.js";
import type { Settings } from "./settings.js";

const MAX_TRIES = 5;
const MAX_WAIT_SECONDS = 60;
const MAX_REDIRECTS = 5;
/** A full page of the largest records fits. */
const MAX_ANSWER_BYTES = 128_000_000;

function isLoopback({ hostname }: URL): boolean {
  return hostname === "localhost" || hostname === "[::1]" || /^127(\.\d+){3}$/.test(hostname);
}

/** Whether no one on the way can read or change what is sent. */
export function isPrivateRoute(url: URL): boolean {
  return url.protocol === "https:" || (url.protocol === "http:" && isLoopback(url));
}

export function assertSafeForSecrets(url: URL): void {
  if (isPrivateRoute(url)) return;
  throw new NetworkError(
    `Refusing to log in to ${url.origin}, since plain HTTP would expose the password. Use an https:// address.`,
  );
}

/** The one `fetch` that all requests go through. It times out, waits out rate limits and guards secrets. */
export function guardedFetch(settings: Settings): typeof fetch {
  const { onWait } = settings;
  return async (input, init = {}) => {
    const url = new URL(input instanceof Request ? input.url : input);
    const isRead = (init.method ?? "get").toLowerCase() === "get";
    if (!isRead || new Headers(init.headers).has("authorization")) assertSafeForSecrets(url);

    for (let tries = 1; ; tries++) {
      const response = await fetchWhole(url, init, settings);
      // A write that met a server fault may have been applied, so only reads are tried again.
      const isPassing = response.status === 429 || (isRead && response.status >= 500 && tries < 3);
      if (!isPassing) return response;

      const isLimited = response.status === 429;
      const seconds = secondsToWait(response.headers, isLimited) ?? 2 ** (tries - 2);
      if (isLimited && (seconds > MAX_WAIT_SECONDS || tries === MAX_TRIES)) {
        throw new NetworkError(
          `${url.host} is rate limiting requests. Try again in ${Math.ceil(seconds / 60) || 1} min.`,
        );
      }
      if (seconds > MAX_WAIT_SECONDS) return response;
      const cause = isLimited
        ? `Rate limited by ${url.host}`
        : `${url.host} answered ${response.status}`;
      onWait(`${cause}; waiting ${Math.ceil(seconds)} s.`);
      await sleep(seconds * 1000);
    }
  };
}

/** Reads the body too, so that the time-out covers a server that stalls halfway. */
async function fetchWhole(
  url: URL,
  init: RequestInit,
  { timeoutMs, maxBytes = MAX_ANSWER_BYTES }: Settings,
): Promise<Response> {
  const signal = AbortSignal.timeout(timeoutMs);
  try {
    // Following a redirect could carry the password to another host.
    const response = await fetch(url, { ...init, signal, redirect: "manual" });
    const body = await readUpTo(response, maxBytes, url);
    const headers = new Headers(response.headers);
    // The session library takes an expired token only from a short or unstated length.
    headers.delete("content-length");
    return new Response(body.length ? body : null, { status: response.status, headers });
  } catch (error) {
    if (error instanceof NetworkError) throw error;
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

async function readUpTo(response: Response, maxBytes: number, url: URL): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    size += chunk.length;
    if (size > maxBytes)
      throw new NetworkError(
        `${url.host} sent more than the limit of ${maxBytes.toLocaleString("en")} bytes.`,
      );
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** For a request that carries no secret. A redirect may not leave HTTPS. */
export function followingRedirects(fetchOnce: typeof fetch): typeof fetch {
  return async (input, init) => {
    let url = new URL(input instanceof Request ? input.url : input);
    for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
      const response = await fetchOnce(url, init);
      const location =
        response.status >= 300 && response.status < 400 && response.headers.get("location");
      if (!location) return response;
      url = new URL(location, url);
      if (url.protocol !== "https:")
        throw new NetworkError(`It redirects to ${url.origin}, which is not HTTPS.`);
    }
    throw new NetworkError(`It redirects more than ${MAX_REDIRECTS} times.`);
  };
}

function secondsToWait(headers: Headers, isLimited: boolean): number | undefined {
  const after = headers.get("retry-after");
  // A PDS sends this with every answer, and means a wait only when it limits.
  const reset = isLimited ? Number(headers.get("ratelimit-reset") ?? NaN) : NaN;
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
