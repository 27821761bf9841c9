import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { findResolverIssues } from "../../src/checks/resolver-compatibility.js";
import { checkRules } from "../../src/checks/rules/index.js";
import { isError } from "../../src/lexicon/findings.js";
import { RefScope } from "../../src/lexicon/ref-scope.js";
import { findStorageIssue } from "../../src/network/lexicon-repository.js";
import { awkwardDocuments } from "../support/arbitraries.js";
import { runInProcess } from "../support/in-process.js";
import { lexicon, object, record } from "../support/project.js";
import { xrpcError } from "./servers.js";
import { COLLECTION, dns, network, officialResolver, post, proxy, publisher } from "./team.js";

afterEach(() => vi.unstubAllGlobals());
const acceptAll = ({ stdout }) =>
  [...stdout.matchAll(/--accept (\S+)/g)].flatMap(([, id]) => ["--accept", id]);
const didDocument = (id, serviceEndpoint, more = {}) => ({
  "@context": ["https://www.w3.org/ns/did/v1"],
  id,
  service: [{ id: "#atproto_pds", type: "AtprotoPersonalDataServer", serviceEndpoint }],
  ...more,
});

test.each([
  ["a language", { type: "permission-set", "title:lang": { pt_BR: "Notas" }, permissions: [] }],
  ["a record key", { ...record(), key: "self" }],
  ["a nested object", record({ a: object() })],
  ["a space", { type: "space", key: "any", name: "Group", collections: [] }],
])(
  "%s that the official resolver rejects is published only with --allow-unresolvable",
  async (_, main) => {
    const team = await publisher();
    const document = lexicon(`${team.group}.odd`, { main });
    team.app.write({ "lexicons/odd.json": document });
    expect((await team.status()).stdout).toContain("Resolvers");
    expect([(await team.publish()).status, await team.records()]).toEqual([1, {}]);

    expect((await team.publish("--allow-unresolvable")).status).toBe(0);
    expect((await team.records())[document.id]).toEqual({ $type: COLLECTION, ...document });
    await expect(officialResolver().get(document.id)).rejects.toThrow();
    expect((await team.publish()).stdout).toContain("in sync");
  },
);

test("everything that is published without --allow-unresolvable resolves with the official resolver", async () => {
  const team = await publisher();
  const documents = fc
    .sample(awkwardDocuments, { seed: 1, numRuns: 60 })
    .flat()
    .map((document, index) => ({ ...document, id: `${team.group}.odd${index}` }))
    .filter(
      (each) =>
        !checkRules(each, new RefScope([])).some(isError) &&
        !findStorageIssue(each) &&
        findResolverIssues(each).length === 0,
    );
  expect(documents.length).toBeGreaterThan(15);
  team.app.write(Object.fromEntries(documents.map((each) => [`lexicons/${each.id}.json`, each])));
  expect((await team.publish()).status).toBe(0);
  const resolver = officialResolver();
  for (const { id } of documents) expect((await resolver.get(id)).lexicon.id).toBe(id);
});

test.each([
  ["space-ref", 2],
  ["datetme", 3],
])(
  "the unknown format %s in a published lexicon does not disable the breaking-change check",
  async (format, breaks) => {
    const team = await publisher();
    await team.put(
      team.id,
      lexicon(team.id, { main: record({ a: { type: "string", format } }, { required: ["a"] }) }),
    );
    const rejected = await team.publish();
    expect([rejected.status, acceptAll(rejected).length / 2]).toEqual([1, breaks]);
    expect(
      acceptAll(await team.run(["breaking", `${team.group}.*`, "--against", "published"])),
    ).toEqual(acceptAll(rejected));
    expect((await team.publish(...acceptAll(rejected))).status).toBe(0);
  },
);

test("publish allows a breaking change to a lexicon in the project's ignore list", async () => {
  const team = await publisher();
  await team.publish();
  team.app.write({
    "lexicons/post.json": post(team.id, 1),
    "tspconfig.yaml": `options: { typespec-lexicon: { namespaces: [${team.group}.*], ignore: [${team.id}] } }`,
  });
  expect((await team.run(["publish", "--yes"])).stdout).toContain(`updated ${team.id}`);
});

test("status reports when DNS names another account, and when a record has the wrong key", async () => {
  const [team, other] = [await publisher(), await publisher()];
  await team.put("3kabc", post(team.id));
  const own = await team.status();
  expect(own.stderr).toMatch(new RegExp(`${team.id}.*3kabc`));
  expect(own.stdout).not.toContain("another account");
  dns.zone.set(team.txt, [`did=${other.did}`]);
  expect((await team.status()).stdout).toContain("another account");
  expect(JSON.parse((await team.status("--json")).stdout).groups[0].yours).toBe(false);
});

test("status and publish report a deactivated account", async () => {
  const team = await publisher();
  await team.agent.com.atproto.server.deactivateAccount({});
  for (const { status, output } of [await team.status(), await team.publish()]) {
    expect([status, output]).toEqual([1, expect.stringContaining("deactivated")]);
  }
});

test("after a login through an entryway, the PDS that the session names is used", async () => {
  const [team, pds] = [await publisher(), await proxy()];
  const entryway = await proxy(async ({ method, forward }) => {
    if (!method.endsWith("Session")) return xrpcError(501, "MethodNotImplemented");
    if (method === "createSession")
      return Response.json({
        ...(await (await forward()).json()),
        didDoc: didDocument(team.did, pds.url),
      });
  });
  expect((await team.publish("--service", entryway.url)).status).toBe(0);
  expect([pds.batches(), entryway.batches(), Object.keys(await team.records())]).toEqual([
    [1],
    [],
    [team.id],
  ]);
});

test("a did:web account logs in and publishes, by its DID or by its handle in any letter case", async () => {
  const team = await publisher();
  // The proxy presents the PDS account as the did:web, by swapping the DIDs in requests and responses.
  const host = await proxy(async ({ request, body }) => {
    if (request.url === "/.well-known/did.json")
      return Response.json(didDocument(did, host.url, { alsoKnownAs: ["at://Web.Test"] }));
    const { authorization, "content-type": type } = request.headers;
    const response = await fetch(
      network.pds.url + request.url.replace(/(repo|did)=[^&]+/, `$1=${team.did}`),
      {
        method: request.method,
        headers: JSON.parse(JSON.stringify({ authorization, "content-type": type })),
        body: body.length ? String(body).replaceAll(did, team.did) : undefined,
      },
    );
    const text = (await response.text())
      .replaceAll(team.did, did)
      .replaceAll(network.pds.url, host.url);
    return new Response(text, {
      status: response.status,
      headers: { "content-type": "application/json" },
    });
  });
  const did = `did:web:localhost%3A${host.port}`;
  dns.zone.set(team.txt, [`did=${did}`]).set("_atproto.web.test", [`did=${did}`]);
  for (const ATP_USERNAME of [did, "WEB.test"]) {
    const { status, output } = await team.run(["publish", `${team.group}.*`, "--yes"], {
      ATP_USERNAME,
    });
    expect(status, output).toBe(0);
  }
  expect(Object.keys(await team.records())).toEqual([team.id]);
});

test.each([
  [undefined, "https://www.example.test/did", 0],
  ["SERVFAIL", "/did", 0],
  [undefined, "http://www.example.test/did", 1],
  [undefined, "/.well-known/atproto-did", 1],
])(
  "when DNS gives %s and the handle's well-known URL redirects to %s, publish exits with %i",
  async (entry, location, status) => {
    const team = await publisher();
    dns.zone.set(`_atproto.${team.handle}`, entry);
    const site = await proxy(({ request }) =>
      request.url === "/did"
        ? new Response(team.did)
        : new Response(null, { status: 302, headers: { location } }),
    );
    // Every name under .test is served by the site on loopback.
    const realFetch = fetch;
    vi.stubGlobal("fetch", (url, init) =>
      realFetch(String(url).replace(/^https?:\/\/[\w.]+\.test/, site.url), init),
    );
    const env = { ATP_USERNAME: team.handle, ATP_PASSWORD: team.password };
    const result = await runInProcess(
      team.app.dir,
      ["publish", `${team.group}.*`, "--yes", ...team.where],
      env,
    );
    expect(result.status, result.output).toBe(status);
    expect(result.stderr.includes("redirects")).toBe(status === 1);
  },
);
