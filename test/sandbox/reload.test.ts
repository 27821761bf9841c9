import { expect, test } from "vitest";
import { dev, PATIENCE } from "../support/sandbox.js";
import { MAIN, noteWith, teamProject } from "../support/team-project.js";

const PART = "common/part.tsp";
const partWith = (limit) =>
  `namespace com.example.part { @rec("tid") model Main { @maxLength(${limit}) text?: string; } }`;

test("dev watches an import outside the source folder, even with a JavaScript import and after a failed build", async () => {
  const app = teamProject({
    [MAIN]: `import "./helper.js";\nimport "../${PART}";\n${noteWith("")}`,
    "typelex/helper.js": "export {};",
    "package.json": { type: "module" },
    [PART]: partWith(1),
  });
  const { url, says } = await dev(app, ["--memory"]);
  const create = async () => {
    const headers = { "content-type": "application/json" };
    const request = { method: "POST", headers, body: '{"text":"abc"}' };
    return (await fetch(`${url}/records/com.example.part`, request)).ok;
  };
  expect(await create()).toBe(false);

  app.remove("common");
  await says(/import-not-found|file-not-found/);
  app.write({ [PART]: partWith(3) });
  await expect.poll(create, PATIENCE).toBe(true);
});
