// Compares the sandbox with the reference PDS, and with itself at 10,000 and 100,000 records. Needs Linux.
// Usage: npm run bench:sandbox, after npm run test:network has installed its packages.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { Agent, request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { median } from "./timing.js";

const ROUNDS = 3;
const WRITES = 500;
const BOOK = "com.example.bookshelf.book";
const resolveLocal = (path) => fileURLToPath(new URL(path, import.meta.url));
const workFolder = mkdtempSync(join(tmpdir(), "bench-"));
process.on("exit", () => rmSync(workFolder, { recursive: true, force: true }));
cpSync(resolveLocal("../examples/bookshelf/lexicons"), join(workFolder, "lexicons"), {
  recursive: true,
});
const SANDBOX = [resolveLocal("../bin/tsp-lexicon.js"), "dev", "--port", "0"];
const agent = new Agent({ keepAlive: true });

async function startServer(args) {
  const before = performance.now();
  const child = spawn(process.execPath, args, {
    cwd: workFolder,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const url = await new Promise((resolve, reject) => {
    child.stdout.on(
      "data",
      (text) => /Ready at (\S+)/.test(text) && resolve(/Ready at (\S+)/.exec(text)[1]),
    );
    child.on("exit", () => reject(new Error(`${args[0]} did not start.`)));
  });
  const ms = performance.now() - before;
  const mb = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))[1] / 1024;
  const headers = {};
  async function call(method, body) {
    const options = {
      agent,
      method: body ? "POST" : "GET",
      headers: { ...headers, ...(body && { "content-type": "application/json" }) },
    };
    const [response] = await once(
      request(`${url.replace("localhost", "127.0.0.1")}/xrpc/com.atproto.${method}`, options).end(
        JSON.stringify(body),
      ),
      "response",
    );
    const result = await json(response);
    if (result.error) throw new Error(result.message);
    return result;
  }
  headers.authorization = `Bearer ${(await call("server.createSession", { identifier: "alice.test", password: "password" })).accessJwt}`;
  return { ms, mb, call, stop: () => (child.kill(), once(child, "exit")) };
}

const record = (number) => ({
  $type: BOOK,
  title: `Book ${number}`,
  createdAt: new Date().toISOString(),
});
const write = ({ call }, number) =>
  call("repo.createRecord", { repo: "alice.test", collection: BOOK, record: record(number) });

/** Returns the mean time in milliseconds, after an equal number of warm-up steps. */
async function timeStep(step) {
  for (let number = 0; number < WRITES; number++) await step(number);
  const before = performance.now();
  for (let number = 0; number < WRITES; number++) await step(number);
  return (performance.now() - before) / WRITES;
}

const results = { sandbox: [], reference: [] };
for (let round = 0; round < ROUNDS; round++) {
  for (const [name, args] of [
    ["sandbox", [...SANDBOX, "--reset"]],
    ["reference", [resolveLocal("reference-pds.js")]],
  ]) {
    const server = await startServer(args);
    results[name].push({
      ...server,
      writes: 1000 / (await timeStep((number) => write(server, number))),
    });
    await server.stop();
  }
}
for (const [key, label] of Object.entries({
  ms: "Start, ms",
  mb: "Memory, MB",
  writes: "Writes a second",
})) {
  const [ours, theirs] = Object.values(results).map((rounds) =>
    median(rounds.map((each) => each[key])),
  );
  console.log(
    `${label}: ${ours.toFixed(0)}, reference ${theirs.toFixed(0)}: ${(ours / theirs).toFixed(2)}`,
  );
}

for (const size of [10_000, 100_000]) {
  const filling = await startServer([...SANDBOX, "--reset"]);
  for (let offset = 0; offset < size; offset += 200) {
    const writes = Array.from({ length: 200 }, (_, number) => ({
      $type: "com.atproto.repo.applyWrites#create",
      collection: BOOK,
      value: record(offset + number),
    }));
    await filling.call("repo.applyWrites", { repo: "alice.test", writes });
  }
  await filling.stop();
  const server = await startServer(SANDBOX);
  let cursor = "";
  const pageMs = await timeStep(
    async () =>
      ({ cursor = "" } = await server.call(
        `repo.listRecords?repo=alice.test&collection=${BOOK}&cursor=${cursor}`,
      )),
  );
  const writeMs = await timeStep((number) => write(server, number));
  console.log(
    `${size} records: a write ${writeMs.toFixed(2)} ms, a page ${pageMs.toFixed(2)} ms, a start ${server.ms.toFixed(0)} ms in ${server.mb.toFixed(0)} MB`,
  );
  await server.stop();
}
agent.destroy();
