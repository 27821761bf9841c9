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

/** The licences of the packages whose code is in some builds, and of those in these other folders. */
export function licensesOf(builds, others = []) {
  const folders = builds
    .flatMap(({ metafile }) => Object.values(metafile.outputs))
    .flatMap(({ inputs }) => Object.keys(inputs))
    .flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  return [...new Set([...new Set([...others, ...folders])].sort().map(licenseOf))].join("\n\n");
}

function licenseOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const files = readdirSync(folder).filter((each) => /^(licen[sc]e|notice)(?!s$)/i.test(each));
  const texts = files.map((file) => readFileSync(`${folder}/${file}`, "utf8"));
  if (!license && texts.length === 0) throw new Error(`${name} has no licence.`);
  return [`${name} ${version}`, ...(texts.length ? texts : [`Licence: ${license}`])].join("\n\n");
}
