import { expect, test } from "vitest";
import { teamProject } from "../support/team-project.js";

test("compile keeps a handwritten externals.tsp that declares no namespace", async () => {
  const text = "// Shared by all our lexicons.\nalias Title = string;\n";
  const app = teamProject({ "typelex/externals.tsp": text });
  expect((await app.cli("compile")).status).toBe(0);
  expect(app.read("typelex/externals.tsp")).toBe(text);
});
