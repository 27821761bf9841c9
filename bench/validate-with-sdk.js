// The equivalent of `validate`, written with the official SDK.
import { jsonToLex } from "@atproto/lex";
import { LexiconIterableIndexer, LexiconSchemaBuilder } from "@atproto/lex-document";
import { createReadStream, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";

const [folder, file] = process.argv.slice(2);
const withDefName = (ref) => (ref.includes("#") ? ref : `${ref}#main`);
const spellOutMain = (key, value) => {
  if (key === "ref" && typeof value === "string") return withDefName(value);
  return key === "refs" && Array.isArray(value) ? value.map(withDefName) : value;
};
const documents = readdirSync(folder, { recursive: true })
  .filter((name) => name.endsWith(".json"))
  .map((name) => JSON.parse(readFileSync(join(folder, name), "utf8"), spellOutMain));

const builder = new LexiconSchemaBuilder(new LexiconIterableIndexer(documents));
const schema = await builder.buildFullRef("app.bsky.feed.post#main");
await builder.done();
for await (const line of createInterface({ input: createReadStream(file) })) {
  if (!schema.safeParse(jsonToLex(JSON.parse(line), { strict: true })).success)
    process.exitCode = 1;
}
