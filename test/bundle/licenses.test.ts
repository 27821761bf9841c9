import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { packagesOfFiles } from "../../scripts/licenses/installed.js";
import { licenseNotices } from "../../scripts/licenses/notices.js";
import { permissiveChoice } from "../../scripts/licenses/policy.js";
import { providerUi } from "../../scripts/provider-ui.js";
import { ROOT } from "../support/build.js";
import { project } from "../support/project.js";

const MODULES = join(ROOT, "node_modules");

test.each([
  ["MIT", ["MIT"]],
  ["(MIT)", ["MIT"]],
  ["Apache-2.0 OR MIT", ["Apache-2.0"]],
  ["(GPL-3.0-only OR MIT) AND ISC", ["MIT", "ISC"]],
  ["MIT OR GPL-3.0-only AND ISC", ["MIT"]],
  ["GPL-3.0-only AND ISC OR MIT", ["MIT"]],
])("%s is permissive", (expression, choice) => {
  expect(permissiveChoice(expression)).toEqual(choice);
});

test.each([
  "AGPL-3.0-or-later",
  "LGPL-2.1+",
  "MPL-2.0",
  "MIT AND GPL-3.0-only",
  "GPL-3.0-only AND (ISC OR MIT)",
  "GPL-2.0-only OR AGPL-3.0-only",
  "Apache-2.0 WITH Commons-Clause",
  "MIT-noncommercial",
  "LicenseRef-MIT",
  "UNLICENSED",
  "SEE LICENSE IN MIT",
  "MIT OR",
  "(MIT",
  "MIT)",
  "",
  undefined,
])("%s is not permissive", (expression) => {
  expect(permissiveChoice(expression)).toBeUndefined();
});

describe("an installed package", () => {
  function noticesFor(folder, manifest, files = {}) {
    const inside = Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]);
    const app = project(
      {
        [`${folder}/package.json`]: { name: "sample", version: "1.0.0", ...manifest },
        [`${folder}/esm/package.json`]: { type: "module" },
        ...Object.fromEntries(inside),
      },
      [],
    );
    return licenseNotices(packagesOfFiles([app.path(`${folder}/esm/index.js`)]));
  }

  test("is listed with its licence and notice files", () => {
    const files = { LICENSE: "Its own terms", NOTICE: "Its own notice" };
    expect(noticesFor("node_modules/sample", { license: "Apache-2.0" }, files)).toMatch(
      /sample 1\.0\.0\nLicence: Apache-2\.0\s+Its own terms\s+Its own notice/,
    );
  });

  test("with no licence file gets its README's copyright line and the standard text", () => {
    const files = { "README.md": "# Sample\n\nCopyright (c) 2020 Pat\n" };
    expect(noticesFor("node_modules/sample", { license: { type: "MIT" } }, files)).toMatch(
      /Copyright \(c\) 2020 Pat.*Permission is hereby granted/s,
    );
  });

  test.each([
    ["has a licence file but declares no licence", "node_modules/sample", {}, { LICENSE: "?" }],
    ["is nested", "node_modules/a/node_modules/sample", { license: "GPL-3.0-only" }],
    ["is linked from another folder", "linked", { license: "GPL-3.0-only" }],
    ["lists a copyleft licence", "node_modules/sample", { licenses: ["MIT", { type: "GPL-2.0" }] }],
    ["has a licence whose text we lack", "node_modules/sample", { license: "BSD-3-Clause" }],
  ])("is rejected if it %s", (_, folder, manifest, files) => {
    expect(() => noticesFor(folder, manifest, files)).toThrow("sample 1.0.0");
  });
});

test.each([
  ["src/index.ts", "AGPL-3.0-or-later"],
  ["src/sandbox/index.ts", undefined],
])("the build fails when %s imports a package licensed as %s", async (entry, license) => {
  const app = project({}, []);
  for (const name of ["scripts", "src", "lib", "package.json", "tsconfig.json"])
    cpSync(join(ROOT, name), app.path(name), { recursive: true });
  app.link("node_modules", MODULES);
  app.write({
    "src/node_modules/sample/package.json": { name: "sample", version: "1.0.0", license },
    "src/node_modules/sample/index.js": "globalThis.sample = true;",
    [entry]: `import "sample";\n${app.read(entry)}`,
  });
  const { status, stderr } = await app.run(process.execPath, ["scripts/build.js"]);
  expect(stderr).toContain("sample 1.0.0");
  expect(stderr).not.toMatch(/^\s+at /m);
  expect([status, app.has("dist")]).toEqual([1, false]);
});

describe("the OAuth provider's UI", () => {
  const shipped = join(ROOT, "dist/sandbox/ui");

  test("is shipped without the account page, but with every file that the other pages import", () => {
    const names = readdirSync(shipped);
    const texts = names.map((name) => readFileSync(join(shipped, name), "utf8")).join("\n");
    const imported = [...texts.matchAll(/["'`]\.\/([\w-]+\.(?:js|css))["'`]/g)].map(
      ([, name]) => name,
    );
    expect(imported).toContainEqual(expect.stringMatching(/^messages-/));
    expect(imported.filter((name) => !names.includes(name))).toEqual([]);
    expect(names.filter((name) => /^(account-page|devices)-/.test(name))).toEqual([]);
    expect(/UAParser|AGPL/.exec(texts)?.[0]).toBeUndefined();
  });

  test("has its scripts' and styles' packages in the notices", () => {
    const notices = readFileSync(join(ROOT, "dist/sandbox/BUNDLED-LICENSES.txt"), "utf8");
    for (const name of ["react", "react-dom", "lucide-react", "tailwindcss", "@sentry/core"])
      expect(notices).toMatch(new RegExp(`^${name} \\S+\\nLicence: .*\\nCopyright`, "m"));
  });

  test("would fail the licence check if it included the account page", () => {
    const { packages } = providerUi(MODULES, ["account-page"]);
    expect(() => licenseNotices(packages)).toThrow("ua-parser-js");
  });

  test.each([
    ["a new version of a known package", "0.10.4", "react 99.0.0", "react@99.0.0"],
    ["a script with no source map", "0.10.4", "page.js", undefined],
    ["styles that have not been checked", "99.0.0", "oauth-provider-ui 99.0.0", "react@19.2.8"],
  ])("is rejected with %s", (_, version, named, inside) => {
    const ui = "node_modules/@atproto/oauth-provider-ui";
    const sources = [`../node_modules/.pnpm/${inside}/node_modules/react/index.js`];
    const app = project(
      {
        [`${ui}/package.json`]: { name: "@atproto/oauth-provider-ui", version, license: "MIT" },
        [`${ui}/dist/bundle-manifest.json`]: {
          "page.js": { type: "chunk", isEntry: true, name: "page" },
        },
        [`${ui}/dist/page.js`]: "",
        ...(inside && { [`${ui}/dist/page.js.map`]: { sources } }),
      },
      [],
    );
    const { packages } = providerUi(app.path("node_modules"), ["page"]);
    expect(() => licenseNotices(packages)).toThrow(named);
  });
});
