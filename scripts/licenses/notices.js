// Checks the licences of bundled packages, and prints BUNDLED-LICENSES.txt.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { BuildError } from "../build-error.js";
import { permissiveChoice } from "./policy.js";

const STANDARD_TEXTS = {
  MIT: new URL("texts/MIT.txt", import.meta.url),
  ISC: new URL("texts/ISC.txt", import.meta.url),
  // TypeScript's licence file is the unchanged text, with no copyright line of its own.
  "Apache-2.0": createRequire(import.meta.url).resolve("typescript/LICENSE.txt"),
};

const RULE = "-".repeat(80);
const INTRODUCTION = `These packages are bundled here. Where an entry only names its licence, the licence's standard
text at the end of this file applies, together with the entry's copyright notice.`;

const formatTitle = ({ name, version }) => (version ? `${name} ${version}` : name);

function findLicenseError(bundled) {
  const { license, texts = [], hint = "" } = bundled;
  if (!license) return `${formatTitle(bundled)}: its licence is unknown. ${hint}`.trim();
  const choice = permissiveChoice(license);
  if (!choice)
    return `${formatTitle(bundled)}: ${JSON.stringify(license)} is not a permissive licence listed in scripts/licenses/policy.js.`;
  const missing = texts.length === 0 && choice.find((id) => !Object.hasOwn(STANDARD_TEXTS, id));
  return missing
    ? `${formatTitle(bundled)}: it has no licence file. Add the text of ${missing} to scripts/licenses/notices.js.`
    : undefined;
}

/**
 * The text of BUNDLED-LICENSES.txt. Throws if any package's licence is unknown or not permissive.
 *
 * @param packages Each has `name`, `version`, an SPDX expression in `license`, and either `texts`, the contents of its
 * licence files, or `copyright`, its copyright lines. A `hint` says how to supply a licence that is unknown.
 */
export function licenseNotices(packages) {
  const errors = new Set(packages.flatMap((each) => findLicenseError(each) ?? []));
  if (errors.size > 0)
    throw new BuildError(
      [
        "These packages cannot be bundled. Remove them from the bundle, or check and record their licences:",
        ...errors,
      ].join("\n  "),
    );

  const entries = new Map();
  for (const each of packages) {
    const { license, copyright = [], texts = [] } = each;
    const heading = [formatTitle(each), `Licence: ${license}`, ...copyright].join("\n");
    if (!entries.has(formatTitle(each)))
      entries.set(formatTitle(each), [heading, ...texts].join("\n\n"));
  }
  const used = new Set(packages.flatMap(({ license }) => permissiveChoice(license)));
  const standardTexts = Object.entries(STANDARD_TEXTS)
    .filter(([id]) => used.has(id))
    .map(([id, path]) => `Standard text of ${id}\n\n${readFileSync(path, "utf8").trim()}`);
  const sections = [INTRODUCTION, ...[...entries.values()].sort(), ...standardTexts];
  return `${sections.join(`\n\n${RULE}\n\n`)}\n`;
}
