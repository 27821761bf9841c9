// Reads the licences of installed packages.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = resolve(fileURLToPath(new URL("../..", import.meta.url)));
const LICENSE_FILE = /^(licen[sc]e|copying|notice|third-?party-?notice)/i;

const readManifest = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

/** Finds the folder of the package that contains a file. A linked package has no node_modules in its real path. */
function findPackageFolder(file) {
  const installed = /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(file);
  if (installed) return installed[0];
  for (let folder = dirname(file); folder !== dirname(folder); folder = dirname(folder)) {
    if (existsSync(join(folder, "package.json")) && readManifest(folder).name) return folder;
  }
  return undefined;
}

/** The packages, other than this project, that these bundled files belong to. */
export function packagesOfFiles(files) {
  const folders = new Set();
  for (const file of new Set(files)) {
    const folder = findPackageFolder(resolve(file));
    // Without a package there is no licence, which the notices report under the file's name.
    folders.add(folder ?? file);
  }
  folders.delete(ROOT);
  return [...folders].map((folder) =>
    existsSync(join(folder, "package.json")) ? installedPackage(folder) : { name: folder },
  );
}

/** The packages in some esbuild results, which need a `metafile`. */
export function packagesOfBuilds(builds) {
  const inputs = builds
    .flatMap(({ metafile }) => Object.values(metafile.outputs))
    .flatMap((output) => Object.keys(output.inputs));
  // A plugin's own modules are named "namespace:name", and are not files.
  return packagesOfFiles(inputs.filter((path) => !/^[\w-]{2,}:/.test(path)));
}

/** Reads what `licenseNotices` needs to know about the package in a folder. */
export function installedPackage(folder) {
  const { name, version, license, licenses, author } = readManifest(folder);
  const texts = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => !entry.isDirectory() && LICENSE_FILE.test(entry.name))
    .map((entry) => readFileSync(join(folder, entry.name), "utf8").trim());
  return {
    name,
    version,
    // Old packages have `license: { type }`, or a list of those.
    license: license?.type ?? license ?? licenses?.map((each) => each.type ?? each).join(" AND "),
    texts,
    copyright: texts.length > 0 ? [] : copyrightWithoutLicenseFile(folder, author),
  };
}

function copyrightWithoutLicenseFile(folder, author) {
  const readme = readdirSync(folder).find((name) => /^readme/i.test(name));
  const lines = readme && readFileSync(join(folder, readme), "utf8").match(/^Copyright\b.*/gm);
  return lines || (author ? [`Author: ${author.name ?? author}`] : []);
}
