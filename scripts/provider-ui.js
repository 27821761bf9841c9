// Picks the assets of the OAuth provider's prebuilt UI that the sandbox can serve, and finds the packages inside them.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { BuildError } from "./build-error.js";
import { installedPackage } from "./licenses/installed.js";
import { MAPPED_PACKAGES, UNMAPPED_PACKAGES } from "./licenses/provider-ui-packages.js";

/** Not "account-page", which the sandbox does not serve, and which contains AGPL code. */
const SERVED_PAGES = ["authorization-page", "cookie-error-page", "error-page"];
const LICENSES_FILE = "scripts/licenses/provider-ui-packages.js";

const readText = (path) => readFileSync(path, "utf8");

/**
 * @param modules The node_modules folder that has the UI.
 * @returns `files`, the text of each asset and of their manifest by name, and `packages`, for `licenseNotices`.
 */
export function providerUi(modules, pages = SERVED_PAGES) {
  const folder = join(modules, "@atproto/oauth-provider-ui");
  const dist = join(folder, "dist");
  const manifest = JSON.parse(readText(join(dist, "bundle-manifest.json")));
  const files = findReachableAssets(dist, manifest, pages);

  const ui = installedPackage(folder);
  const unmapped = UNMAPPED_PACKAGES[ui.version] ?? {
    name: `The styles of ${ui.name}`,
    version: ui.version,
    hint: `Record the packages that its source maps do not name in ${LICENSES_FILE}.`,
  };
  const mapped = [...files.keys()]
    .filter((name) => manifest[name].type === "chunk")
    .flatMap((name) => findPackagesInChunk(join(dist, name), modules));

  const kept = Object.entries(manifest).filter(([name]) => files.has(name));
  files.set("bundle-manifest.json", JSON.stringify(Object.fromEntries(kept)));
  return { files, packages: [ui, ...mapped].concat(unmapped) };
}

/**
 * The manifest lists no static imports, so an asset counts as reachable when a reachable one contains its name.
 * The names have hashes, so this finds imports, lazy imports, locales and preloads alike.
 */
function findReachableAssets(dist, manifest, pages) {
  const names = Object.keys(manifest).filter((name) => !name.endsWith(".map"));
  const entries = pages.map((page) => {
    const entry = names.find((name) => manifest[name].isEntry && manifest[name].name === page);
    if (entry) return entry;
    throw new BuildError(`${dist} has no page "${page}". Update scripts/provider-ui.js.`);
  });
  // The provider links every style sheet from every page.
  const reachable = new Set([
    ...entries,
    ...names.filter((name) => manifest[name].mime === "text/css"),
  ]);
  const files = new Map();
  for (const name of reachable) {
    const text = readText(join(dist, name));
    files.set(name, text);
    for (const other of names) if (text.includes(other)) reachable.add(other);
  }
  return files;
}

function findPackagesInChunk(path, modules) {
  if (!existsSync(`${path}.map`))
    return [{ name: path, hint: "It has no source map to name the packages inside it." }];
  const { sources } = JSON.parse(readText(`${path}.map`));
  const ids = new Set(sources.flatMap((source) => parsePackageId(source) ?? []));
  return [...ids].map((id) => findPackage(id, modules));
}

/** "name@version", or just a name where the path has no version. Undefined for the UI's own source. */
function parsePackageId(source) {
  const [, name] = /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(source) ?? [];
  if (name) {
    // The UI is built with pnpm, whose paths look like .pnpm/@scope+name@1.2.3_peers/node_modules/@scope/name.
    const [, version] = /\.pnpm\/@?[^@/]+@([^_/]+)/.exec(source) ?? [];
    return `${name}@${version ?? "unknown"}`;
  }
  if (source.startsWith("../src/")) return undefined;
  // The other packages of the UI's repository appear as relative folders.
  const [, sibling] = /^(?:\.\.\/)+([^/]+)\/dist\//.exec(source) ?? [];
  return sibling ? `@atproto/${sibling}` : source;
}

function findPackage(id, modules) {
  const [, name, version] = /^(.+?)(?:@([^@]+))?$/.exec(id);
  if (Object.hasOwn(MAPPED_PACKAGES, id)) return { name, version, ...MAPPED_PACKAGES[id] };
  if (existsSync(join(modules, name, "package.json"))) {
    const installed = installedPackage(join(modules, name));
    if (version === undefined || version === installed.version) return installed;
  }
  return { name, version, hint: `It is inside the provider's UI. Record it in ${LICENSES_FILE}.` };
}
