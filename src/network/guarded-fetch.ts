import { setTimeout as sleep } from "node:timers/promises";
import { describeNetworkError, NetworkError } from "./errors.js";
import type { NetworkSettings } from "./settings.js";

const MAX_TRIES = 5;
const MAX_WAIT_SECONDS = 60;
const MAX_REDIRECTS = 5;
/** A full page of the largest records fits. */
const MAX_RESPONSE_BYTES = 128_000_000;

function isLoopback({ hostname }: URL): boolean {
  return hostname === "localhost" || hostname === "[::1]" || /^127(\.\d+){3}$/.test(hostname);
}

/** Whether the connection is safe from eavesdropping and tampering: HTTPS, or HTTP on loopback. */
export function isSecureUrl(url: URL): boolean {
  return url.protocol === "https:" || (url.protocol === "http:" && isLoopback(url));
}

export function assertSafeForSecrets(url: URL): void {
  if (isSecureUrl(url)) return;
  throw new NetworkError(
    `Refusing to log in to ${url.origin}, since plain HTTP would expose the password. Use an https:// address.`,
  );
}

/** Creates the `fetch` that all requests use. It times out, waits out rate limits and keeps secrets off plain HTTP. */
export function createGuardedFetch(settings: NetworkSettings): typeof fetch {
  const { onWait } = settings;
  return async (input, init = {}) => {
    const url = new URL(input instanceof Request ? input.url : input);
    const isRead = (init.method ?? "get").toLowerCase() === "get";
    if (!isRead || new Headers(init.headers).has("authorization")) assertSafeForSecrets(url);

    for (let tries = 1; ; tries++) {
      const response = await fetchBuffered(url, init, settings);
      const isRateLimited = response.status === 429;
      // A write that got a server error may have been applied, so only reads are retried.
      const shouldRetry = isRateLimited || (isRead && response.status >= 500 && tries < 3);
      if (!shouldRetry) return response;

      const seconds = getRetryDelaySeconds(response.headers, isRateLimited) ?? 2 ** (tries - 2);
      if (isRateLimited && (seconds > MAX_WAIT_SECONDS || tries === MAX_TRIES)) {
        throw new NetworkError(
          `${url.host} is rate limiting requests. Try again in ${Math.ceil(seconds / 60) || 1} min.`,
        );
      }
      if (seconds > MAX_WAIT_SECONDS) return response;
      const cause = isRateLimited
        ? `Rate limited by ${url.host}`
        : `${url.host} answered ${response.status}`;
      onWait(`${cause}; waiting ${Math.ceil(seconds)} s.`);
      await sleep(seconds * 1000);
    }
  };
}

/** Reads the body too, so that the time-out covers a server that stalls halfway. */
async function fetchBuffered(
  url: URL,
  init: RequestInit,
  { timeoutMs, maxBytes = MAX_RESPONSE_BYTES }: NetworkSettings,
): Promise<Response> {
  const signal = AbortSignal.timeout(timeoutMs);
  try {
    // Following a redirect could carry the password to another host.
    const response = await fetch(url, { ...init, signal, redirect: "manual" });
    const body = await readUpTo(response, maxBytes, url);
    const headers = new Headers(response.headers);
    // The session library detects an expired token only if the length is short or absent.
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
      `Could not reach ${url.host}: ${describeNetworkError(error)} Check the address and your connection.`,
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

/** Wraps a `fetch` to follow redirects, but only to HTTPS. Use it only for requests that carry no secret. */
export function withRedirects(fetchOnce: typeof fetch): typeof fetch {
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

function getRetryDelaySeconds(headers: Headers, isRateLimited: boolean): number | undefined {
  const retryAfter = headers.get("retry-after");
  // A PDS sends this header with every response, but it means a wait only with status 429.
  const reset = isRateLimited ? Number(headers.get("ratelimit-reset") ?? NaN) : NaN;
  const now = Date.now() / 1000;
  const candidates = [
    retryAfter === null ? NaN : Number(retryAfter),
    Date.parse(retryAfter ?? "") / 1000 - now,
    // A PDS sends a Unix time, while the IETF draft specifies seconds from now.
    reset > 1e9 ? reset - now : reset,
  ];
  const seconds = candidates.find((each) => !Number.isNaN(each));
  return seconds === undefined ? undefined : Math.max(seconds, 0.1);
}
