import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { ModuleNames } from "../../src/generators/elixir/module-names.js";
import { LexiconIndex } from "../../src/lexicon/lexicon-index.js";
import { compareIds } from "../../src/lexicon/refs.js";
import { BOOKSHELF, EVERYTHING, exampleIn, generated, trialSets } from "../support/generated.js";
import { project } from "../support/project.js";
import { casesForCode, expectVerdictsAndRoundTrips, quietly } from "../support/round-trips.js";

const VALIDATE_SCRIPT = `
for line <- File.stream!("cases.txt") do
  [name, text] = String.split(line, " ", parts: 2)
  module = Module.concat([name])
  json = :jiffy.decode(text, [:return_maps, :use_nil])

  with {:ok, value} <- module.from_json(json), {:ok, ^value} <- module.validate(value) do
    true = module.valid?(json)
    [:jiffy.encode(module.to_json(value), [:use_nil, :uescape]), "\\n"]
  else
    {:error, [problem | _]} ->
      false = is_map(json) and module.valid?(json)
      "invalid #{problem.rule}\\n"
  end
end
|> IO.write()`;

async function compiled(documents, settings) {
  const files = await generated("elixir", documents, settings);
  const app = project(Object.fromEntries([...files].map(([path, text]) => [`lib/${path}`, text])));
  const run = (command, ...args) => quietly(app.run(command, args, { env: { LC_ALL: "C.UTF-8" } }));
  await run("elixirc", "--warnings-as-errors", "-o", "ebin", "lib");
  return { app, run };
}

test.each(trialSets())(
  "the Elixir for %s compiles without warnings, round-trips data and validates as the SDK does",
  async (_, set) => {
    const { app, run } = await compiled(set.documents);
    if (!set.isAwkward) await run("mix", "format", "--check-formatted", "lib/**/*.ex");

    const names = new ModuleNames(new LexiconIndex(set.documents.toSorted(compareIds)), "Lexicons");
    const cases = await casesForCode(set);
    app.write({
      "judge.exs": VALIDATE_SCRIPT,
      "cases.txt": cases
        .map(({ ref, part, value }) => `${names.get(ref, part)} ${JSON.stringify(value)}\n`)
        .join(""),
    });
    expectVerdictsAndRoundTrips(cases, await run("elixir", "-pa", "ebin", "judge.exs"));
  },
);

test("the modules work as documented with a custom module prefix", async () => {
  const { run } = await compiled([...BOOKSHELF, ...EVERYTHING], { name: "MyApp.Lex" });
  expect(
    await run("elixir", "-pa", "ebin", fileURLToPath(new URL("usage.exs", import.meta.url))),
  ).toMatch(/[1-9]\d* tests, 0 failures/);
});

test("the manual's example runs", async () => {
  const { run } = await compiled(BOOKSHELF);
  expect(
    await run(
      "elixir",
      "-pa",
      "ebin",
      "-e",
      `${exampleIn("stack.md", "elixir")}IO.write(book.title)`,
    ),
  ).toBe("Emma");
});
