import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Crate } from "../../src/generators/rust/crate-layout.js";
import { LexiconIndex } from "../../src/lexicon/lexicon-index.js";
import { compareIds } from "../../src/lexicon/refs.js";
import { servedBookshelf } from "../support/bookshelf.js";
import { cargoIn } from "../support/cargo.js";
import { BOOKSHELF, EVERYTHING, exampleIn, generated, trialSets } from "../support/generated.js";
import { project } from "../support/project.js";
import { casesForCode, expectVerdictsAndRoundTrips, quietly } from "../support/round-trips.js";

const crateOf = async (documents) =>
  project(Object.fromEntries(await generated("rust", documents)));

const judgeOf = (types) => `
use lexicons::Validate;

fn judge<T: serde::de::DeserializeOwned + serde::Serialize + Validate>(json: &str) -> Result<String, String> {
    let value: T = serde_json::from_str(json).map_err(|error| error.to_string())?;
    value.validate().map_err(|problems| problems.to_string())?;
    Ok(serde_json::to_string(&value).unwrap())
}

fn main() {
    let judges: &[fn(&str) -> Result<String, String>] = &[${types.map((type) => `judge::<${type}>`).join(", ")}];
    for line in std::io::stdin().lines().map(Result::unwrap) {
        let (number, json) = line.split_once(' ').unwrap();
        println!("{}", judges[number.parse::<usize>().unwrap()](json).unwrap_or_else(|why| format!("invalid {why:?}")));
    }
}`;

test.each(trialSets())(
  "the Rust for %s compiles without warnings, round-trips data and validates as the SDK does",
  async (_, set) => {
    const app = await crateOf(set.documents);
    const cargo = cargoIn(app);
    await quietly(
      app.run("rustfmt", [
        "--edition",
        "2021",
        set.isAwkward ? "--quiet" : "--check",
        "--color",
        "never",
        "src/lib.rs",
      ]),
    );

    const crate = new Crate(new LexiconIndex(set.documents.toSorted(compareIds)));
    const typeOf = ({ ref, part }) => {
      const name = part
        ? part.replace(/^./, (letter) => letter.toUpperCase())
        : crate.getTypeName(ref);
      return ["lexicons", ...crate.getModule(ref.split("#")[0]).path, name].join("::");
    };
    const hasType = ({ ref, part }) =>
      part !== "params" ||
      Object.keys(crate.index.resolve(ref).def.parameters?.properties ?? {}).length;
    const cases = (await casesForCode(set)).filter(hasType);
    const types = [...new Set(cases.map(typeOf))];
    app.write({ "examples/judge.rs": `#![allow(dead_code)]${judgeOf(types)}` });
    const input = cases
      .map((each) => `${types.indexOf(typeOf(each))} ${JSON.stringify(each.value)}\n`)
      .join("");
    expectVerdictsAndRoundTrips(cases, await cargo("run", ["--example", "judge"], input));
  },
);

test("Clippy and rustdoc report nothing, and the types work as documented", async () => {
  const app = await crateOf([...BOOKSHELF, ...EVERYTHING]);
  const cargo = cargoIn(app);
  await cargo("clippy", ["--", "-D", "warnings", "-D", "missing_docs"]);
  await cargo("doc", ["--no-deps"]);
  app.write({ "tests/usage.rs": readFileSync(new URL("usage.rs", import.meta.url)) });
  const example = `#[test] fn example() -> Result<(), lexicons::xrpc::BoxError> { ${exampleIn("stack.md", "rust")} assert_eq!(request.method(), "POST"); Ok(()) }`;
  app.write({ "tests/manual.rs": example });
  expect(await cargo("test")).toMatch(/ok\. [1-9]\d* passed/);
});

test("the generated crate builds for wasm32", async () => {
  const target = ["--target", "wasm32-unknown-unknown"];
  const hasTarget = (prefix) =>
    existsSync(
      String(execFileSync(`${prefix}rustc`, ["--print", "target-libdir", ...target])).trim(),
    );
  const app = await crateOf([...BOOKSHELF, ...EVERYTHING]);
  expect(await cargoIn(app, ".", hasTarget("") ? "" : "/usr/bin/")("build", target)).toBe("");
});

test("the bookshelf's client creates, lists and gets a book, and does not send a long title", async () => {
  const { app, url } = await servedBookshelf();
  const cargo = cargoIn(app, "rust-client");
  const rejected = /Rejected: not sent: book\.title .*200 graphemes.*\n$/.source;
  expect(await cargo("run", ["--", url])).toMatch(
    new RegExp(`^Created: Botchan\nGot: Botchan\n${rejected}`),
  );
  expect(await cargo("run", ["--", url])).toMatch(
    new RegExp(`^.*already.*\nGot: Botchan\n${rejected}`),
  );
});
