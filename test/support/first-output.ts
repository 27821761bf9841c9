import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const folder = fileURLToPath(new URL("../generators/first-output/", import.meta.url));

export const firstLexicon = () => JSON.parse(readFileSync(`${folder}note.json`, "utf8"));

/** The files that version 0.1 generated for `firstLexicon`, keyed by their paths under `out`. */
export const firstOutput = (target) =>
  Object.fromEntries(
    readdirSync(folder + target, { recursive: true })
      .filter((name) => name.includes("."))
      .map((name) => [`out/${name}`, readFileSync(`${folder}${target}/${name}`, "utf8")]),
  );
