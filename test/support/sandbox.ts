import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { expect, onTestFinished } from "vitest";
import { WebSocket } from "ws";
import { startSandbox } from "../../dist/sandbox/index.js";
import { CLI, lexicon, object, project, record, start } from "./project.js";

export const NOTE = "com.example.note";
export const [ALICE, BOB] = [
  "did:plc:alice2222222222222222222",
  "did:plc:bob222222222222222222222",
];
export const PATIENCE = { timeout: 30_000, interval: 20 };

export const noteLexicon = (maxLength = 20) =>
  lexicon(NOTE, {
    main: record(
      { text: { type: "string", maxLength }, photo: { type: "blob", accept: ["image/*"] } },
      { required: ["text"] },
    ),
  });
export const LEXICONS = {
  "lexicons/note.json": noteLexicon(),
  "lexicons/vote.json": lexicon("com.example.vote", {
    main: record(
      {
        subject: {
          type: "ref",
          ref: "com.atproto.repo.strongRef",
          description: `Points to \`${NOTE}\`.`,
        },
      },
      { required: ["subject"] },
    ),
  }),
  "lexicons/count.json": lexicon("com.example.count", {
    main: {
      type: "query",
      parameters: { type: "params", properties: { most: { type: "integer", maximum: 5 } } },
      output: {
        encoding: "application/json",
        schema: object({ count: { type: "integer" } }, { required: ["count"] }),
      },
    },
  }),
  "lexicons/auth.json": lexicon("com.example.auth", {
    main: {
      type: "permission-set",
      title: "Write your notes",
      permissions: [{ type: "permission", resource: "repo", collection: [NOTE] }],
    },
  }),
};

/** `get` and `post` give `{ status, body }`. A method with no dot is one of `com.atproto.repo`. */
export function clientOf(url, token) {
  const call = async (method, query, init) => {
    const headers = { ...(token && { authorization: `Bearer ${token}` }), ...init.headers };
    const nsid = method.includes(".") ? method : `com.atproto.repo.${method}`;
    const response = await fetch(`${url}/xrpc/${nsid}?${new URLSearchParams(query)}`, {
      ...init,
      headers,
    });
    const isJson = response.headers.get("content-type")?.includes("json");
    return {
      status: response.status,
      headers: response.headers,
      body: isJson ? await response.json() : Buffer.from(await response.arrayBuffer()),
    };
  };
  const post = (method, body, type = "application/json") =>
    call(
      method,
      {},
      {
        method: "POST",
        headers: body === undefined ? {} : { "content-type": type },
        body: typeof body === "string" || Buffer.isBuffer(body) ? body : JSON.stringify(body),
      },
    );
  const get = (method, query = {}, headers = {}) => call(method, query, { headers });
  return {
    get,
    post,
    note: (text, repo = "alice.test") =>
      post("createRecord", { repo, collection: NOTE, record: { text } }),
    list: async (collection = NOTE, repo = "alice.test") =>
      (await get("listRecords", { repo, collection, limit: 100 })).body.records,
  };
}

/** A response's status and error name, such as "200" or "400 InvalidSwap". */
export const outcomeOf = ({ status, body }) => (status === 200 ? "200" : `${status} ${body.error}`);

export async function loggedIn(url, identifier = "alice.test", password = "password") {
  const { body } = await clientOf(url).post("com.atproto.server.createSession", {
    identifier,
    password,
  });
  return { ...clientOf(url, body.accessJwt), session: body };
}

/** Starts a sandbox in this process, as a user's own test would. */
export async function sandboxWith(options = {}, files = LEXICONS) {
  const app = project(files);
  const lines = [];
  const sandbox = await startSandbox({
    lexicons: app.path("lexicons"),
    onLog: (line) => lines.push(line),
    ...options,
  });
  onTestFinished(() => sandbox.close());
  return { ...sandbox, app, lines, alice: await loggedIn(sandbox.url) };
}

/** Starts `tsp-lexicon dev` and waits until it is ready. */
export async function dev(app, args = [], launcher = [process.execPath]) {
  const [program, ...before] = launcher;
  const running = start(program, [...before, CLI, "dev", "--port", "0", ...args], { cwd: app.dir });
  const stop = (signal = "SIGTERM") => (running.child.kill(signal), running.done);
  onTestFinished(() => stop());
  const says = (pattern) => expect.poll(() => running.seen.output, PATIENCE).toMatch(pattern);
  await says(/Ready at/);
  const [, url] = /Ready at (\S+)/.exec(running.seen.stdout);
  return { ...running, url, stop, says, alice: await loggedIn(url) };
}

/** Starts a stand-in for the user's server, on loopback. `respond` returns `[status, body, headers]`. */
export async function serverThat(respond) {
  const server = createServer(async (request, response) => {
    const [status, body, headers] = await respond(request, await text(request));
    response
      .writeHead(status, { "content-type": "application/json", ...headers })
      .end(typeof body === "string" ? body : JSON.stringify(body));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

export async function listen(address, read = (data) => JSON.parse(data), options = {}) {
  const socket = new WebSocket(address.replace(/^http/, "ws"), options);
  const frames = [];
  socket.on("message", (data) => frames.push(read(data)));
  await once(socket, "open");
  onTestFinished(() => socket.terminate());
  const first = async (count) => {
    await expect.poll(() => frames.length, PATIENCE).toBeGreaterThanOrEqual(count);
    return frames;
  };
  return { socket, frames, first };
}
