import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { checkShape } from "../../src/lexicon/check-meta-schema.js";
import { isNsid } from "../../src/lexicon/refs.js";
import { project } from "../support/project.js";
import { lexicon, object } from "../support/project.js";

const corpus = process.env.CORPUS;
const read = (...path) => readFileSync(join(corpus, ...path), "utf8");

test("the meta-schema accepts every public lexicon", () => {
  const documents = ["official", "community", "interop/lexicon/catalog"].flatMap((folder) =>
    readdirSync(join(corpus, folder), { recursive: true })
      .filter((name) => name.endsWith(".json"))
      .map((name) => JSON.parse(read(folder, name))),
  );
  expect(documents.length).toBeGreaterThan(900);
  expect(documents.flatMap(checkShape)).toEqual([]);
});

test.each([
  ["valid", true],
  ["invalid", false],
])("the meta-schema agrees with the protocol's %s documents and NSIDs", (kind, isValid) => {
  for (const { name, lexicon: document } of JSON.parse(
    read(`interop/lexicon/lexicon-${kind}.json`),
  )) {
    expect(checkShape(document).length === 0, name).toBe(isValid);
  }
  const nsids = read(`interop/syntax/nsid_syntax_${kind}.txt`)
    .split("\n")
    .filter((line) => line && !line.startsWith("#"));
  expect(nsids.length).toBeGreaterThan(20);
  for (const nsid of nsids) {
    expect([checkShape(lexicon(nsid, { a: object() })).length === 0, isNsid(nsid)], nsid).toEqual([
      isValid,
      isValid,
    ]);
  }
});

test("lint finds no error in the official lexicons", async () => {
  const { status, stdout } = await project().cli(
    "lint",
    `${process.env.CORPUS}/official`,
    "--enable",
    "all",
  );
  expect([status, stdout]).toEqual([0, expect.stringContaining("402 files")]);
});
