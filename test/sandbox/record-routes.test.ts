import { expect, test } from "vitest";
import { ALICE, BOB, listen, NOTE, sandboxWith } from "../support/sandbox.js";

async function withAddresses(options) {
  const sandbox = await sandboxWith(options);
  const call = async (method, path, body, headers = {}) => {
    const response = await fetch(`${sandbox.url}/records/${NOTE}${path}`, {
      method,
      headers: {
        accept: "application/json",
        ...(body && { "content-type": "application/json" }),
        ...headers,
      },
      body: JSON.stringify(body),
    });
    return { status: response.status, ...(await response.json()) };
  };
  return { ...sandbox, call };
}

test("the /records routes create, update and delete, and Jetstream reports each change", async () => {
  const { env, call } = await withAddresses();
  const { first } = await listen(env.JETSTREAM_URL);
  const { uri, cid } = await call("POST", "?repo=bob.test", { text: "one" });
  const path = `/${BOB}/${uri.split("/").at(-1)}`;
  expect(await call("PUT", path, { text: 1 })).toMatchObject({
    status: 400,
    faults: [{ path: ["text"] }],
  });
  const read = await call("GET", path);
  expect((await call("PUT", path, { cid, value: { ...read.value, text: "two" } })).status).toBe(
    200,
  );
  expect((await call("DELETE", path, undefined, { "if-match": cid })).status).toBe(409);
  expect([(await call("DELETE", path)).status, (await call("GET", path)).status]).toEqual([
    200, 404,
  ]);
  expect((await first(3)).map(({ commit }) => commit.operation)).toEqual([
    "create",
    "update",
    "delete",
  ]);
});

test.each([false, true])(
  "paging across accounts returns each record once, even when record keys are equal (reverse: %s)",
  async (reverse) => {
    const { call, accounts } = await withAddresses({ samples: 4 });
    for (const { did } of accounts) await call("PUT", `/${did}/3jzfcijpj2z2a`, { text: "twin" });
    const uris = [];
    for (let cursor = ""; cursor !== undefined; ) {
      const page = await call("GET", `?limit=2&reverse=${reverse}&cursor=${cursor}`);
      uris.push(...page.records.map(({ uri }) => uri));
      ({ cursor } = page);
    }
    expect([uris.length, new Set(uris).size]).toEqual([7, 7]);
  },
);

test("other origins cannot write to /records, and record text is escaped in the pages", async () => {
  const { url, call, alice } = await withAddresses();
  for (const origin of ["https://example.com", "http://localhost:5173"])
    expect((await call("POST", "", { text: "a" }, { origin })).status).toBe(403);
  expect((await call("POST", "", { text: "a" }, { "content-type": "text/plain" })).status).toBe(
    400,
  );
  const samples = await fetch(`${url}/samples`, {
    method: "POST",
    headers: { "sec-fetch-site": "same-site" },
  });
  expect([samples.status, await alice.list()]).toEqual([403, []]);

  const { uri } = await call("POST", "", { text: '"><script>', '<b>"': "javascript:alert(1)" });
  const path = `/records/${NOTE}/${ALICE}/${uri.split("/").at(-1)}`;
  for (const page of [`/records/${NOTE}`, path, `${path}/edit`])
    expect(await (await fetch(url + page)).text()).not.toMatch(/<script>|<b>"<|href="javascript/);
});
