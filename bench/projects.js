// Installs this package and typelex beside the same compiler, and gives both the same project.
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { sourcesFor } from "./sources.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

export const LAYOUTS = ["a file a lexicon", "one file"];

export function write(path, text) {
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(path, text);
}

export function installBoth({ compiler, node }) {
  const workFolder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "bench-")));
  process.on("exit", () => fs.rmSync(workFolder, { recursive: true, force: true }));
  const install = (name, ...packages) => {
    write(join(workFolder, name, "package.json"), "{}");
    execFileSync("npm", ["install", "--silent", ...packages], { cwd: join(workFolder, name) });
    return join(workFolder, name);
  };
  execFileSync("npm", ["pack", "--silent", "--pack-destination", workFolder], { cwd: ROOT });
  const tarball = join(workFolder, fs.readdirSync(workFolder)[0]);
  const typespec = `@typespec/compiler@${compiler}`;
  return {
    // Under typelex's name, so the two compile the very same files.
    ours: install("ours", typespec, `@typelex/emitter@file:${tarball}`),
    typelex: install("typelex", typespec, "@typelex/cli@0.4.0", "@typelex/emitter@0.4.0"),
    node: node
      ? join(install("node", `node@${node}`), "node_modules/node/bin/node")
      : process.execPath,
  };
}

/** Returns the path of the source that holds the first record. */
export function writeProject(folder, count, layout, library = "@typelex/emitter") {
  const files = sourcesFor(count);
  const formatImports = (paths) =>
    [library, "./externals.tsp", ...paths].map((path) => `import "${path}";\n`).join("");
  const sources =
    layout === "one file"
      ? [["main.tsp", [formatImports([]), ...files.values()].join("\n")]]
      : [...files, ["main.tsp", formatImports([...files.keys()].map((path) => `./${path}`))]];
  fs.rmSync(folder, { recursive: true, force: true });
  for (const [path, text] of [...sources, ["externals.tsp", ""]])
    write(join(folder, "typelex", path), text);
  return join(folder, "typelex", sources.find(([, text]) => text.includes("@rec"))[0]);
}
