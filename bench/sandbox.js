// The sandbox beside the reference PDS, and with 10,000 records beside 100,000. Needs Linux.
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

const [ROUNDS, WRITES] = [3, 500];
const BOOK = "com.example.bookshelf.book";
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const work = mkdtempSync(join(tmpdir(), "bench-"));
process.on("exit", () => rmSync(work, { recursive: true, force: true }));
cpSync(here("../examples/bookshelf/lexicons"), join(work, "lexicons"), { recursive: true });
const SANDBOX = [here("../bin/tsp-lexicon.js"), "dev", "--port", "0"];
const agent = new Agent({ keepAlive: true });

async function started(args) {
  const before = performance.now();
  const child = spawn(process.execPath, args, { cwd: work, stdio: ["ignore", "pipe", "inherit"] });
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
    const answer = await json(response);
    if (answer.error) throw new Error(answer.message);
    return answer;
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

/** The mean, in milliseconds, after as many to warm up. */
async function timeOf(step) {
  for (let number = 0; number < WRITES; number++) await step(number);
  const before = performance.now();
  for (let number = 0; number < WRITES; number++) await step(number);
  return (performance.now() - before) / WRITES;
}

const sides = { sandbox: [], reference: [] };
for (let round = 0; round < ROUNDS; round++) {
  for (const [name, args] of [
    ["sandbox", [...SANDBOX, "--reset"]],
    ["reference", [here("reference-pds.js")]],
  ]) {
    const server = await started(args);
    sides[name].push({
      ...server,
      writes: 1000 / (await timeOf((number) => write(server, number))),
    });
    await server.stop();
  }
}
for (const [key, label] of Object.entries({
  ms: "Start, ms",
  mb: "Memory, MB",
  writes: "Writes a second",
})) {
  const [ours, theirs] = Object.values(sides).map((rounds) =>
    median(rounds.map((each) => each[key])),
  );
  console.log(
    `${label}: ${ours.toFixed(0)}, reference ${theirs.toFixed(0)}: ${(ours / theirs).toFixed(2)}`,
  );
}

for (const size of [10_000, 100_000]) {
  const filling = await started([...SANDBOX, "--reset"]);
  for (let at = 0; at < size; at += 200) {
    const writes = Array.from({ length: 200 }, (_, number) => ({
      $type: "com.atproto.repo.applyWrites#create",
      collection: BOOK,
      value: record(at + number),
    }));
    await filling.call("repo.applyWrites", { repo: "alice.test", writes });
  }
  await filling.stop();
  const server = await started(SANDBOX);
  let cursor = "";
  const page = await timeOf(
    async () =>
      ({ cursor = "" } = await server.call(
        `repo.listRecords?repo=alice.test&collection=${BOOK}&cursor=${cursor}`,
      )),
  );
  const one = await timeOf((number) => write(server, number));
  console.log(
    `${size} records: a write ${one.toFixed(2)} ms, a page ${page.toFixed(2)} ms, a start ${server.ms.toFixed(0)} ms in ${server.mb.toFixed(0)} MB`,
  );
  await server.stop();
}
agent.destroy();
