import { expect, test } from "vitest";
import { lexicon, project } from "../support/project.js";
import { recordNamed } from "../support/team-project.js";

test("without a project, lint finds a misspelt collection in a permission set", async () => {
  const collection = ["com.example.task", "com.example.tsak"];
  const permissions = [{ type: "permission", resource: "repo", collection }];
  const app = project({
    "lexicons/task.json": recordNamed("com.example.task"),
    "lexicons/auth.json": lexicon("com.example.auth", {
      main: { type: "permission-set", title: "Tasks", permissions },
    }),
  });
  const { stdout } = await app.cli("lint", "--json", "--disable", "recommended");
  expect(JSON.parse(stdout).findings).toMatchObject([
    { code: "names-nothing", message: expect.stringContaining("com.example.tsak") },
  ]);
});
