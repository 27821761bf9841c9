// The sandbox is a bundle of its own, with the libraries that it runs on, so that no other command loads any of it.
import { build } from "esbuild";
import { readFileSync } from "node:fs";
import { rawText } from "./bundling.js";
import { esbuildCoverage } from "./instrument.js";
import { packagesOfBuilds } from "./licenses/installed.js";
import { licenseNotices } from "./licenses/notices.js";
import { providerUi } from "./provider-ui.js";

const OUT = "dist/sandbox";
const readText = (path) => readFileSync(path, "utf8");

/** Keeps the sandbox out of the main bundle, which loads it only for `dev`. */
export const sandboxApart = {
  name: "sandbox",
  setup: (bundler) =>
    bundler.onResolve({ filter: /\/sandbox\/sandbox-server\.js$/ }, () => ({
      path: "./sandbox/sandbox-server.js",
      external: true,
    })),
};

/** Stubs for modules that the provider imports but the sandbox never uses. Its own fetch would not load on Node 20. */
const STUBS = {
  "@atproto-labs/fetch-node": `export * from "@atproto-labs/fetch"; export const safeFetchWrap = undefined;`,
  ioredis: "export const Redis = undefined;",
  "disposable-email-domains-js": "export const isDisposableEmail = () => false;",
  // The real logger would write to standard output if LOG_ENABLED were set for the user's app.
  pino: `const ignore = () => {};
    const logger = { child: () => logger, trace: ignore, debug: ignore, info: ignore, warn: ignore, error: ignore };
    export const pino = () => logger, destination = ignore; export default pino;`,
};

const stubUnusedModules = {
  name: "trimmed",
  setup(bundler) {
    const filter = new RegExp(`^(${Object.keys(STUBS).join("|")})$`);
    bundler.onResolve({ filter }, ({ path }) => ({ path, namespace: "left-out" }));
    bundler.onLoad({ filter, namespace: "left-out" }, ({ path }) => ({
      contents: STUBS[path],
      resolveDir: ".",
    }));
    bundler.onLoad({ filter: /oauth-provider.dist.router.assets.assets\.js$/ }, ({ path }) => ({
      contents: readText(path).replace(
        "'@atproto/oauth-provider-ui/bundle-manifest.json'",
        "'./ui/bundle-manifest.json'",
      ),
    }));
    // The account page's assets are not shipped, and the provider would not start without them.
    bundler.onLoad(
      { filter: /oauth-provider.dist.router.create-account-page-middleware\.js$/ },
      () => ({
        contents:
          "export const createAccountPageMiddleware = () => (request, response, next) => next();",
      }),
    );
  },
};

/** Returns the output files as [path, text] pairs. */
export async function bundleSandbox() {
  const shared = {
    write: false,
    metafile: true,
    bundle: true,
    format: "esm",
    platform: "node",
    target: "node20",
    outdir: OUT,
    logLevel: "warning",
  };
  const server = await build({
    ...shared,
    entryPoints: ["src/sandbox/index.ts", "src/sandbox/sandbox-server.ts"],
    splitting: true,
    minifyWhitespace: true,
    mainFields: ["module", "main"],
    external: ["@typespec/compiler", "bufferutil", "utf-8-validate", "pg-native"],
    // Some of the libraries are CommonJS.
    banner: {
      js: 'import { createRequire as requireAt } from "node:module"; const require = requireAt(import.meta.url);',
    },
    plugins: [rawText, esbuildCoverage, stubUnusedModules],
  });
  // Every Node process of the user's app loads this, so it is one small file.
  const preload = await build({ ...shared, entryPoints: ["src/sandbox/preload.ts"] });
  const browser = await build({
    ...shared,
    platform: "browser",
    target: "es2022",
    minifyWhitespace: true,
    entryPoints: { browser: "src/sandbox/pages/browser/main.ts" },
  });
  const builds = [server, preload, browser];
  const ui = providerUi("node_modules");
  return [
    ...builds.flatMap(({ outputFiles }) => outputFiles).map(({ path, text }) => [path, text]),
    ...[...ui.files].map(([name, text]) => [`${OUT}/ui/${name}`, text]),
    [`${OUT}/BUNDLED-LICENSES.txt`, licenseNotices([...packagesOfBuilds(builds), ...ui.packages])],
  ];
}
