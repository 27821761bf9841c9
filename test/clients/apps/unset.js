// An app that is set up for the real network. Run it only under `dev`, whose preloaded module keeps it on loopback.
import { buildAtprotoLoopbackClientMetadata, NodeOAuthClient } from "@atproto/oauth-client-node";
import { once } from "node:events";
import { createServer } from "node:http";
import { noteBy } from "./note.js";

if (!process.env.TSP_LEXICON_SANDBOX) throw new Error("Run this under tsp-lexicon dev.");
const server = createServer().listen(0, "127.0.0.1");
await once(server, "listening");
const origin = `http://127.0.0.1:${server.address().port}`;
const memory = (map = new Map()) => ({
  get: async (key) => map.get(key),
  set: async (key, value) => void map.set(key, value),
  del: async (key) => void map.delete(key),
});
const client = new NodeOAuthClient({
  clientMetadata: buildAtprotoLoopbackClientMetadata({
    scope: "atproto include:com.example.auth",
    redirect_uris: [origin],
  }),
  stateStore: memory(),
  sessionStore: memory(),
});
console.log(`Visit ${await client.authorize("alice.test")}`);
const [request, response] = await once(server, "request");
response.end("Done");
const { session } = await client.callback(new URL(request.url, origin).searchParams);
console.log(await (await session.fetchHandler(...noteBy(session.did, "unset"))).text());
