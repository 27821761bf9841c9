import { afterEach, expect, test, vi } from "vitest";
import { createGuardedFetch } from "../../src/network/guarded-fetch.js";

afterEach(() => vi.unstubAllGlobals());

// fetch is replaced, so even a broken guard would send nothing anywhere.
test.each([
  ["https://pds.invalid", true],
  ["http://127.0.0.1:2583", true],
  ["http://localhost:2583", true],
  ["http://[::1]:2583", true],
  ["http://pds.invalid", false],
  ["http://127.0.0.1.invalid", false],
  ["http://localhost.invalid", false],
])("credentials are sent only over HTTPS or to loopback (%s: %s)", async (origin, isAllowed) => {
  const fetch = vi.fn(async () => Response.json({}));
  vi.stubGlobal("fetch", fetch);
  const guarded = createGuardedFetch({ timeoutMs: 1000, onWait() {} });
  const requests = [
    { method: "post", body: "secret" },
    { headers: { authorization: "Bearer secret" } },
  ];
  const results = await Promise.allSettled(
    requests.map((init) => guarded(`${origin}/xrpc/a`, init)),
  );
  expect(results.map(({ status }) => status === "fulfilled")).toEqual([isAllowed, isAllowed]);
  expect(fetch).toHaveBeenCalledTimes(isAllowed ? 2 : 0);
});

test("a 500 is retried after a second regardless of RateLimit-Reset, and the wait is reported", async () => {
  const headers = { "ratelimit-reset": String(Math.ceil(Date.now() / 1000) + 300) };
  const responses = [new Response("", { status: 500, headers }), Response.json({})];
  vi.stubGlobal("fetch", async () => responses.shift());
  const onWait = vi.fn();
  expect(
    (await createGuardedFetch({ timeoutMs: 1000, onWait })("https://pds.invalid")).status,
  ).toBe(200);
  expect(onWait.mock.calls).toEqual([[expect.stringMatching(/pds\.invalid.*\b500\b.*\b1 s/)]]);
});
