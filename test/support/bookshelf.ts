import { cpSync, readFileSync } from "node:fs";
import { expect, onTestFinished } from "vitest";
import { ROOT } from "./build.js";
import { project, start } from "./project.js";

/** A copy of the example, and a way to run an installed tool in it. */
export function bookshelf() {
  const app = project({ "package.json": { type: "module" } });
  cpSync(`${ROOT}/examples/bookshelf`, app.dir, {
    recursive: true,
    filter: (path) => !path.endsWith("/target"),
  });
  for (const name of ["@atproto", "@electric-sql", "@types", "pg"])
    app.link(`node_modules/${name}`, `${ROOT}/node_modules/${name}`);
  // Both generators call their command "lex", so each is started by its own path.
  const tool = async (name, command, ...args) => {
    const { bin } = JSON.parse(readFileSync(`${ROOT}/node_modules/${name}/package.json`, "utf8"));
    const script = `${ROOT}/node_modules/${name}/${bin[command] ?? bin}`;
    const { status, output } = await app.run(process.execPath, [script, ...args], {
      env: { DATABASE_URL: "" },
    });
    expect(status, output).toBe(0);
    return output;
  };
  return { app, tool };
}

/** Starts a Node program that prints its address, and stops it after the test. */
export async function serve(args, options) {
  const { child, seen, done } = start(process.execPath, args, options);
  const stop = () => (child.kill(), done);
  onTestFinished(stop);
  const address = /(?:Serving at|listening on) (http:\/\/127\.0\.0\.1:\d+)/;
  await Promise.race([done, expect.poll(() => seen.output, { timeout: 120_000 }).toMatch(address)]);
  expect(seen.output).toMatch(address);
  return { url: address.exec(seen.output)[1], stop };
}

export async function servedBookshelf(DATABASE_URL = "") {
  const { app, tool } = bookshelf();
  await tool("@atproto/lex", "lex", "build", "--clear");
  const args = ["--import", `${ROOT}/node_modules/tsx/dist/loader.mjs`, "src/serve.ts"];
  return { app, ...(await serve(args, { cwd: app.dir, env: { DATABASE_URL, PORT: "0" } })) };
}
