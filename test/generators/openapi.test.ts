import addFormats from "ajv-formats";
import { Validator } from "@seriousme/openapi-schema-validator";
import Ajv from "ajv/dist/2020.js";
import { expect, test } from "vitest";
import { serve, servedBookshelf } from "../support/bookshelf.js";
import { ROOT } from "../support/build.js";
import { BOOKSHELF, EVERYTHING, generated, trialSets } from "../support/generated.js";
import { freePort } from "../support/ports.js";
import { lexicon, project } from "../support/project.js";
import { officialSdk } from "../support/sdk.js";
import { checkAndEmit } from "../support/typescript.js";

const TOOLS = `${ROOT}/test/generators/node_modules`;
const textFor = async (documents, settings) =>
  (await generated("openapi", documents, settings)).get("openapi.json");

test.each(trialSets())(
  "the OpenAPI document for %s is valid, and its examples match their schemas",
  async (_, { documents }) => {
    const api = JSON.parse(await textFor(documents));
    expect(await new Validator().validate(structuredClone(api))).toEqual({ valid: true });

    const methods = documents.filter(({ defs }) =>
      /^(query|procedure|subscription)$/.test(defs.main?.type),
    );
    expect(Object.keys(api.paths).sort()).toEqual(methods.map(({ id }) => `/xrpc/${id}`).sort());

    const bodies = Object.values(api.paths)
      .flatMap(Object.values)
      .flatMap(({ requestBody, responses }) => [requestBody, ...Object.values(responses)])
      .flatMap((body) => Object.values(body?.content ?? {}))
      .filter(({ example }) => example !== undefined);
    const ajv = new Ajv({
      strict: false,
      logger: false,
      inlineRefs: false,
      ownProperties: true,
      allErrors: true,
    });
    addFormats(ajv);
    const all = {
      components: api.components,
      prefixItems: [true, ...bodies.map(({ schema }) => schema)],
    };
    ajv.validate(all, [0, ...bodies.map(({ example }) => example)]);
    expect(ajv.errors?.slice(0, 3)).toBeUndefined();
  },
);

const CLIENT = `
import createClient from "openapi-fetch";
import type { paths } from "./api.js";
declare const process: { argv: string[] };

const client = createClient<paths>({ baseUrl: process.argv[2] });
const body = { book: { title: "Emma", createdAt: "2025-01-01T00:00:00Z" } };
await client.POST("/xrpc/com.example.bookshelf.createBook", { body });
const again = await client.POST("/xrpc/com.example.bookshelf.createBook", { body });
const page = await client.GET("/xrpc/com.example.bookshelf.listBooks", { params: { query: { limit: 1 } } });
console.log(again.error?.error, page.data?.books.map(({ book }) => book.title.toUpperCase()).join());

export async function onlyTypeChecked(): Promise<void> {
  const { data } = await client.GET("/xrpc/org.trial.search", { params: { query: { q: "a", tags: ["b"] } } });
  for (const hit of data?.hits ?? []) {
    // @ts-expect-error Not before it is narrowed.
    hit.x.toFixed();
    if (hit.$type === "org.trial.types#point") hit.x.toFixed();
    else if (hit.$type === "org.trial.search#error") hit.why.toUpperCase();
    else console.log(hit.$type, hit.anything);
  }
  // @ts-expect-error A book needs its title.
  await client.POST("/xrpc/com.example.bookshelf.createBook", { body: { book: { createdAt: "" } } });
  await client.POST("/xrpc/org.trial.upload", { body: new Blob([]) });
}
`;

test("a client from openapi-typescript type-checks, narrows a union and talks to the bookshelf", async () => {
  const { app, url } = await servedBookshelf();
  const chosen = [...BOOKSHELF, ...EVERYTHING.filter(({ id }) => /search|upload/.test(id))];
  app.link("node_modules/openapi-fetch", `${TOOLS}/openapi-fetch`);
  app.write({
    "openapi.json": await textFor([...BOOKSHELF, ...EVERYTHING], { chosen }),
    "client.ts": CLIENT,
  });
  await app.run(process.execPath, [
    `${TOOLS}/openapi-typescript/bin/cli.js`,
    "openapi.json",
    "-o",
    "api.ts",
  ]);
  expect(checkAndEmit([app.path("client.ts")])).toEqual([]);
  expect((await app.run(process.execPath, ["client.js", url])).output).toBe(
    "DuplicateTitle EMMA\n",
  );
});

test("Prism's mock of the document gives valid responses and rejects an invalid request", async () => {
  const app = project({ "openapi.json": await textFor(BOOKSHELF) });
  const port = await freePort();
  const prism = `${TOOLS}/@stoplight/prism-cli/dist/index.js`;
  const { url } = await serve([prism, "mock", "openapi.json", "--port", String(port)], {
    cwd: app.dir,
  });

  const ref = "com.example.bookshelf.listBooks";
  const rejects = await officialSdk(BOOKSHELF)({ ref, part: "output" });
  expect(rejects(await (await fetch(`${url}/xrpc/${ref}?limit=2`)).json())).toBeUndefined();
  expect((await fetch(`${url}/xrpc/${ref}?limit=0`)).status).toBe(400);
});

test("a parameter of format uri accepts non-ASCII text in a validator that checks formats, and the proxy and auth headers are described", async () => {
  const parameters = { type: "params", properties: { link: { type: "string", format: "uri" } } };
  const app = project({
    "lexicons/a.json": lexicon("com.example.get", { main: { type: "query", parameters } }),
  });
  await app.cli("generate", "openapi", "--out", "api");
  const { paths, components, security } = app.json("api/openapi.json");
  const [link, proxy] = paths["/xrpc/com.example.get"].get.parameters;
  const ajv = addFormats(new Ajv({ strict: false, logger: false }));
  expect(
    ["https://example.com/ü", "no uri"].map((text) =>
      ajv.validate({ components, ...link.schema }, text),
    ),
  ).toEqual([true, false]);
  expect([components.parameters[proxy.$ref.split("/").at(-1)].name, security.at(-1)]).toEqual([
    "atproto-proxy",
    { oauth: [], dpop: [] },
  ]);
});
