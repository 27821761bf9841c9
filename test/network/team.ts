import { TestNetworkNoAppView } from "@atproto/dev-env";
import { LexResolver } from "@atproto/lex-resolver";
import { Resolver } from "node:dns/promises";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import "../support/loopback.js";
import { CLI, lexicon, object, project, record, start } from "../support/project.js";
import { startDns, startProxy } from "./servers.js";

export const COLLECTION = "com.atproto.lexicon.schema";
export let network;
export let dns;
let accounts = 0;

beforeAll(async () => {
  [network, dns] = await Promise.all([TestNetworkNoAppView.create({}), startDns()]);
});
afterAll(async () => {
  dns.close();
  await network.close();
});

export const post = (id, maxLength = 300, more = {}) =>
  lexicon(id, {
    main: record({ text: { type: "string", maxLength }, a: { type: "integer" }, ...more }),
  });

/** A new account with its own domain in DNS, and a project with one lexicon and a vendored one. */
export async function publisher() {
  const name = `team${++accounts}`;
  const [handle, group] = [`${name}.test`, `com.example.${name}`];
  const agent = network.pds.getClient();
  await agent.createAccount({ handle, email: `${name}@example.com`, password: "main-password" });
  const { did } = agent.session;
  const { password } = (await agent.com.atproto.server.createAppPassword({ name: "lexicons" }))
    .data;
  const txt = `_lexicon.${name}.example.com`;
  dns.zone.set(`_atproto.${handle}`, [`did=${did}`]).set(txt, [`did=${did}`]);

  const id = `${group}.post`;
  const app = project({
    "lexicons/post.json": post(id),
    "lexicons/theirs.json": post("org.other.post"),
  });
  const where = ["--plc-url", network.plc.url, "--dns-server", dns.address];
  const env = { ATP_USERNAME: handle, ATP_PASSWORD: password };
  const launch = (args, more) =>
    start(process.execPath, [CLI, ...args, ...where], { cwd: app.dir, env: { ...env, ...more } });
  const run = async (args, more) => {
    const result = await launch(args, more).done;
    expect(result.output).not.toMatch(new RegExp(`${password}|eyJ|\\n\\s+at `));
    return result;
  };
  const { repo } = agent.com.atproto;
  return {
    ...{ agent, app, did, group, id, txt, where, handle, password, launch, run },
    publish: (...flags) => run(["publish", `${group}.*`, "--yes", ...flags]),
    status: (...flags) => run(["status", `${group}.*`, ...flags], { ATP_PASSWORD: "" }),
    put: (rkey, value, collection = COLLECTION) =>
      repo.putRecord({
        repo: did,
        collection,
        rkey,
        record: { ...value, $type: collection },
        validate: false,
      }),
    commit: async () => (await agent.com.atproto.sync.getLatestCommit({ did })).data.cid,
    async records() {
      const found = {};
      for (let cursor; ; ) {
        const { data } = await repo.listRecords({
          repo: did,
          collection: COLLECTION,
          limit: 100,
          cursor,
        });
        for (const { uri, value } of data.records)
          found[uri.split("/").at(-1)] = JSON.parse(JSON.stringify(value));
        if (!(cursor = data.cursor)) return found;
      }
    },
    addMany(count) {
      for (let n = 1; n < count; n++)
        app.write({ [`lexicons/${n}.json`]: lexicon(`${group}.item${n}`, { main: object() }) });
    },
  };
}

export async function proxy(intercept) {
  const started = await startProxy(network.pds.url, intercept);
  onTestFinished(started.close);
  return started;
}

export const states = ({ stdout }) =>
  JSON.parse(stdout).lexicons.map(({ state, breaking }) => state + (breaking ? "!" : ""));

/** Options that point the official tools at the servers on loopback. */
export function officialOptions() {
  const resolver = new Resolver();
  resolver.setServers([dns.address]);
  const onResolveAuthority = async ({ nsid }) =>
    (await resolver.resolveTxt(`_lexicon.${nsid.authority}`))[0][0].slice(4);
  return {
    plcDirectoryUrl: network.plc.url,
    fetch,
    allowHttp: true,
    hooks: { onResolveAuthority },
  };
}

export const officialResolver = () => new LexResolver(officialOptions());
