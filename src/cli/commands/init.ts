import { join, resolve } from "node:path";
import { readIfPresent, shownPath } from "../../disk/read.js";
import { writeOrFail } from "../../disk/write.js";
import { UsageError } from "../../failure.js";
import { isObject } from "../../lexicon/json.js";
import type { Patterns } from "../../lexicon/patterns.js";
import { isNsid } from "../../lexicon/refs.js";
import { LIBRARY_NAME, TYPELEX_ALIAS } from "../../library/names.js";
import { layoutOf } from "../../project/layout.js";
import {
  compilerRange,
  install,
  isInstalled,
  listedVersion,
  ownSource,
  packageManagerOf,
} from "../../project/setup/dependencies.js";
import { EditableJson } from "../../project/setup/editable-json.js";
import { configuration } from "../../project/setup/templates.js";
import { defineCommand, EXIT, parsePatterns } from "../command.js";
import { findLexicons, planSources } from "../init/scaffold.js";
import { say, warn } from "../terminal/output.js";
import { ask, canAsk, pipedAnswer } from "../terminal/prompts.js";

const SCRIPT = "build:lexicons";
const EXTENSION = "typespec.typespec-vscode";
const NAMESPACE_HELP =
  "Write your domain name backwards, then a star: 'com.example.*' for example.com.";

export const command = defineCommand({
  help: `Set up a project in this folder. Your files are kept, and it is safe to run again.

Usage: tsp-lexicon init [--namespace <pattern>] [--import] [--no-install]

Options:
  --namespace <pattern>   The lexicons that you own. Asked for on a terminal
  --import                Convert your own JSON in lexicons/ to TypeSpec, without asking
  --no-install            List the dependencies in package.json, but do not install them

Examples:
  tsp-lexicon init
  tsp-lexicon init --namespace 'com.example.*' --import`,
  options: {
    namespace: { type: "string" },
    import: { type: "boolean" },
    "no-install": { type: "boolean" },
  },

  async run(operands, flags) {
    if (operands.length > 0)
      throw new UsageError("Give the namespace as --namespace 'com.example.*'.");
    const layout = layoutOf(process.cwd());
    const { root } = layout;
    const manifest = new EditableJson(
      join(root, "package.json"),
      '{\n  "private": true,\n  "type": "module"\n}\n',
    );
    const patterns = await choosePatterns(flags.namespace, manifest);
    const out = findLexicons(root);
    const config = join(root, "tspconfig.yaml");

    // All is worked out before anything is written, so that a fault leaves the project as it was.
    const files = await planSources(layout, patterns, resolve(root, out), flags.import ?? false);
    files.set(config, configuration(readIfPresent(config), out));
    const extensions = recommendExtension(join(root, ".vscode", "extensions.json"));
    addScript(manifest, patterns, out);
    const wanted = missingDependencies(manifest, files.get(layout.entry) ?? "");
    if (flags["no-install"]) {
      for (const [name, source] of wanted) {
        const group = manifest.get("dependencies", name) ? "dependencies" : "devDependencies";
        manifest.set([group, name], source);
      }
    }
    for (const { path, content } of [extensions, manifest]) files.set(path, content);
    writeChanged(files);

    const manager = packageManagerOf(root);
    const needsInstall = wanted.size > 0 || !isInstalled(root, LIBRARY_NAME);
    if (needsInstall && !flags["no-install"]) install(root, manager, wanted);
    const first = needsInstall && flags["no-install"] ? `${manager} install && ` : "";
    say(`Ready. Edit typelex/main.tsp, then run: ${first}${manager} run ${SCRIPT}`);
    return EXIT.fine;
  },
});

/** Those of a script that an earlier run, or typelex, added. */
function patternsInScripts(manifest: EditableJson): string[] | undefined {
  const scripts = manifest.get("scripts");
  const all = Object.values(isObject(scripts) ? scripts : {}).map(String);
  return (
    all.find((each) => /(tsp-lexicon|typelex) compile/.test(each))?.match(/[\w.-]+\.\*/g) ??
    undefined
  );
}

async function choosePatterns(flag: string | undefined, manifest: EditableJson): Promise<Patterns> {
  const earlier = flag === undefined && patternsInScripts(manifest);
  if (earlier) return parsePatterns(earlier);
  const given = flag ?? (canAsk() ? undefined : await pipedAnswer());
  if (given === undefined && !canAsk()) {
    throw new UsageError(`There is no terminal to ask on, so pass --namespace. ${NAMESPACE_HELP}`);
  }
  for (;;) {
    const answer = given ?? (await ask("Which lexicons do you own, such as com.example.*?"));
    const prefix = answer.replace(/^['"]|['"]$/g, "").replace(/\.\*$/, "");
    if (isNsid(`${prefix}.note`)) return parsePatterns([`${prefix}.*`]);
    if (given !== undefined) throw new UsageError(`That is not a namespace. ${NAMESPACE_HELP}`);
    warn(NAMESPACE_HELP);
  }
}

function addScript(manifest: EditableJson, patterns: Patterns, out: string): void {
  // Double quotes are the ones that every shell, Windows' too, understands.
  const owned = patterns.written.map((pattern) => `"${pattern}"`).join(" ");
  const script = `tsp-lexicon compile ${owned}${out === "lexicons" ? "" : ` --out ${out}`}`;
  const existing = manifest.get("scripts", SCRIPT);
  if (existing === undefined) manifest.set(["scripts", SCRIPT], script);
  else if (!patterns.written.every((pattern) => String(existing).includes(pattern))) {
    warn(`Kept your ${SCRIPT} script. To build these lexicons, it should run: ${script}`);
  }
}

function recommendExtension(path: string): EditableJson {
  const file = new EditableJson(path, "{}\n");
  const listed = file.get("recommendations");
  if (!Array.isArray(listed)) file.set(["recommendations"], [EXTENSION]);
  else if (!listed.includes(EXTENSION)) file.set(["recommendations", -1], EXTENSION);
  return file;
}

function missingDependencies(manifest: EditableJson, main: string): Map<string, string> {
  const source = listedVersion(manifest, LIBRARY_NAME) ?? ownSource();
  const wanted = new Map([
    [LIBRARY_NAME, source],
    ["@typespec/compiler", compilerRange(source)],
  ]);
  for (const name of wanted.keys()) if (listedVersion(manifest, name)) wanted.delete(name);

  // A plain version under typelex's name is typelex itself, which this takes the place of.
  const isAliased = listedVersion(manifest, TYPELEX_ALIAS)?.includes(":") ?? false;
  if (main.includes(`"${TYPELEX_ALIAS}"`) && !isAliased) {
    wanted.set(TYPELEX_ALIAS, /[:/]/.test(source) ? source : `npm:${LIBRARY_NAME}@${source}`);
  }
  return wanted;
}

function writeChanged(files: Map<string, string>): void {
  for (const [path, content] of files) {
    const existing = readIfPresent(path);
    if (existing === content) continue;
    writeOrFail(path, content);
    say(shownPath(path), existing === undefined ? "created" : "updated", "green");
  }
}
