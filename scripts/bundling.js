import { readdirSync, readFileSync } from "node:fs";

/** `import text from "./file?raw"`, as in Vite. */
export const rawText = {
  name: "raw",
  setup(bundler) {
    bundler.onLoad({ filter: /./, namespace: "file" }, ({ path, suffix }) =>
      suffix === "?raw" ? { contents: readFileSync(path), loader: "text" } : undefined,
    );
  },
};

/** @param folder That of a package. */
export function licenseOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const files = readdirSync(folder).filter((each) => /^(licen[sc]e|notice)(?!s$)/i.test(each));
  const texts = files.map((file) => readFileSync(`${folder}/${file}`, "utf8"));
  if (!license && texts.length === 0) throw new Error(`${name} has no licence.`);
  return [`${name} ${version}`, ...(texts.length ? texts : [`Licence: ${license}`])].join("\n\n");
}
