import { expect, test } from "vitest";
import { bookshelf } from "./support/bookshelf.js";

test("the example's committed JSON matches its sources, with no lint findings", async () => {
  const { status, output } = await bookshelf().app.cli(
    "compile",
    "com.example.*",
    "--check",
    "--warn-as-error",
  );
  expect(status, output).toBe(0);
});

test("the example's lexicons work with a typed client and a real server", async () => {
  const { app, tool } = bookshelf();
  await tool("@atproto/lex", "lex", "build", "--clear");
  await tool("typescript", "tsc", "-p", ".");
  const output = await tool("tsx", "tsx", "src/main.ts");
  expect(output).toContain("Page: Middlemarch, Persuasion\nPage: Kokoro\n");
  expect(output).toMatch(/Rejected: .*maximum 200.*title/);

  // The limit really comes from the TypeSpec.
  app.write({ "typelex/records.tsp": app.read("typelex/records.tsp").replace("(200)", "(199)") });
  await app.cli("compile", "com.example.*");
  await tool("@atproto/lex", "lex", "build", "--clear");
  app.write({
    "src/check.ts": `import { details } from "./lexicons/com/example/bookshelf/book.js";
      console.log(details.safeParse({ title: "A".repeat(200) }).reason.message);`,
  });
  expect(await tool("tsx", "tsx", "src/check.ts")).toContain("maximum 199");
});

test("lex gen-api accepts the example's JSON", async () => {
  const { app, tool } = bookshelf();
  const files = app.list("lexicons").map((name) => `lexicons/${name}`);
  await tool("@atproto/lex-cli", "lex", "gen-api", "--yes", "api", ...files);
  expect(app.read("api/types/com/example/bookshelf/book.ts")).toContain("title: string");
  expect(app.read("api/types/com/example/bookshelf/createBook.ts")).toContain(
    "DuplicateTitleError",
  );
});
