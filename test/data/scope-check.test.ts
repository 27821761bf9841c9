// What `scopes --check` reports. scopes.test.ts compares the underlying rules with the official library.
import { expect, test } from "vitest";
import { lexicon, project } from "../support/project.js";
import { recordNamed } from "../support/team-project.js";

const TASK = recordNamed("com.example.task");

function check(scope, documents, ...flags) {
  const files = Object.fromEntries(documents.map((each) => [`lexicons/${each.id}.json`, each]));
  const app = project({ ...files, "client.json": { scope } });
  return app.cli("scopes", "--check", "client.json", ...flags);
}

test("it lists the actions on a record that the scope does not grant", async () => {
  const { stdout } = await check(`atproto repo:${TASK.id}?action=delete`, [TASK]);
  expect(stdout).toMatch(/com\.example\.task.*create.*update/);
  expect(stdout).not.toContain("delete");
});

test.each([
  [`atproto repo:${TASK.id}`, 0],
  [`atproto  repo:${TASK.id}`, 1],
  [`atproto repo:${TASK.id} `, 1],
])("it allows only single spaces between scopes: %j exits with %i", async (scope, status) => {
  expect((await check(scope, [TASK])).status).toBe(status);
});

test("with --aud, a method that is granted for another service is not covered", async () => {
  const query = lexicon("com.example.getTask", { main: { type: "query" } });
  const scope = `atproto rpc:${query.id}?aud=did:web:one.example.com%23app`;
  const outputFor = async (aud) => (await check(scope, [query], "--aud", aud)).stdout;
  expect(await outputFor("did:web:one.example.com#app")).not.toContain(query.id);
  expect(await outputFor("did:web:two.example.com#app")).toContain(query.id);
});

test("an invalid lexicon is reported by its file, and not as a missing lexicon", async () => {
  const invalid = recordNamed("com.example.list", { title: { type: "text" } });
  const scope = `atproto repo:${invalid.id}`;
  const missing = await check(scope, [TASK]);
  const broken = await check(scope, [TASK, invalid]);
  const missingMessage = missing.stderr.split("\n").find((line) => line.includes(invalid.id));
  expect(missingMessage).toBeDefined();
  expect(broken.stderr).toContain(`${invalid.id}.json`);
  expect(broken.stderr).not.toContain(missingMessage);
});
