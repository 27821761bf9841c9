import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const { CORPUS } = process.env;

/** The folder of each set of public lexicons. There are none without `CORPUS`. */
export const CORPUS_SETS = CORPUS
  ? ["official", ...readdirSync(join(CORPUS, "community")).map((name) => `community/${name}`)]
  : [];

export const corpusText = (path) => readFileSync(join(CORPUS, path), "utf8");

export const documentsOf = (set) =>
  readdirSync(join(CORPUS, set), { recursive: true })
    .filter((name) => name.endsWith(".json"))
    .map((name) => JSON.parse(corpusText(join(set, name))));

/** A set, with the official lexicons that it refers to and does not vendor. */
export function completed(set) {
  const own = documentsOf(set);
  const official = new Map(documentsOf("official").map((document) => [document.id, document]));
  const all = new Map(own.map((document) => [document.id, document]));
  for (const document of all.values()) {
    for (const [, id] of JSON.stringify(document).matchAll(/"(?:lex:)?([\w.-]+)(?:#\w+)?"/g))
      if (!all.has(id) && official.has(id)) all.set(id, official.get(id));
  }
  const ids = new Set(own.map(({ id }) => id));
  return { documents: [...all.values()], isOwn: ({ ref }) => ids.has(ref.split("#")[0]) };
}
