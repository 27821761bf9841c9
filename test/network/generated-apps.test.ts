import { schemas } from "@atproto/api";
import { lexToJson } from "@atproto/lexicon";
import { cborToLexRecord, readCar } from "@atproto/repo";
import { Subscription } from "@atproto/xrpc-server";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { cargoIn } from "../support/cargo.js";
import { quietly } from "../support/round-trips.js";
import { network, publisher } from "./team.js";

const USED = [
  "app.bsky.feed.post",
  ...["createRecord", "listRecords", "uploadBlob"].map((name) => `com.atproto.repo.${name}`),
];
const PICTURE =
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==";
const program = (name) => readFileSync(new URL(`apps/${name}`, import.meta.url));

/** Each builds its program, and returns a function that runs it. */
const LANGUAGES = {
  async rust(app) {
    app.write({
      "src/main.rs": program("poster.rs"),
      "Cargo.toml": `package = { name = "poster", version = "0.1.0", edition = "2021" }
[dependencies]
futures-executor = "0.3"
http = ">=0.2, <2"
lexicons = { path = "out" }
serde_json = "1"
ureq = { version = "2", default-features = false }`,
    });
    const cargo = cargoIn(app);
    return (args, input) => cargo("run", ["--", ...args], input);
  },
  async elixir(app) {
    app.write({ "poster.exs": program("poster.exs") });
    const env = { LC_ALL: "C.UTF-8" };
    await quietly(app.run("elixirc", ["-o", "ebin", "out"], { env }));
    return (args, input) =>
      quietly(app.run("elixir", ["-pa", "ebin", "poster.exs", ...args], { env, input }));
  },
};

/** The first record that the account wrote, from the server's stream, in JSON as Jetstream and Tap give it. */
async function firstEventOf(did) {
  const stream = new Subscription({
    service: network.pds.url.replace("http", "ws"),
    method: "com.atproto.sync.subscribeRepos",
    getParams: () => ({ cursor: 0 }),
    validate: (event) => event,
  });
  for await (const { repo, ops: [operation] = [], blocks } of stream) {
    if (repo !== did || !operation) continue;
    const bytes = (await readCar(blocks)).blocks.get(operation.cid);
    return JSON.stringify({ did, record: lexToJson(cborToLexRecord(bytes)) });
  }
}

test.each(Object.keys(LANGUAGES))(
  "a program in %s posts with an image, pages through records and parses an event",
  { timeout: 300_000 },
  async (target) => {
    const { app, agent, did } = await publisher();
    app.write({
      "picture.png": Buffer.from(PICTURE, "base64"),
      ...Object.fromEntries(schemas.map((each) => [`official/${each.id}.json`, each])),
    });
    await quietly(app.cli("generate", target, ...USED, "--lexicons", "official", "--out", "out"));
    const run = await LANGUAGES[target](app);
    expect(await run([network.pds.url, agent.session.accessJwt, did])).toBe(
      "listed three\nlisted two\nlisted one\nrefused in application/json; charset=utf-8\n",
    );
    expect(await run([], await firstEventOf(did))).toBe("heard one\n");
  },
);
