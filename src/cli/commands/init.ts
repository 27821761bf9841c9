import { join, resolve } from "node:path";
import { UserError } from "../../common/errors.js";
import { readJsonFolder } from "../../disk/json-files.js";
import { listFoldersUpToRoot, tryStat } from "../../disk/tracked-fs.js";
import type { NsidPatterns } from "../../lexicon/nsid-patterns.js";
import { getLexiconId } from "../../lexicon/parsing/collect-documents.js";
import { readBuildScriptArgs } from "../../project/build-script-args.js";
import {
  findProjectLayout,
  getProjectLayout,
  type ProjectLayout,
} from "../../project/file-layout.js";
import { isCompilerMissing } from "../../project/is-compiler-missing.js";
import { amendLastBuild } from "../../project/last-build-record.js";
import { findConfigError, parsePatterns, resolveProject } from "../../project/project.js";
import { getOutputFolders } from "../../project/tspconfig.js";
import {
  addBuildScript,
  findLexiconFolder,
  openPackageJson,
  recommendExtension,
} from "../../workflows/init/package-and-editor-setup.js";
import { getOwnConfiguration } from "../../workflows/init/plan-tspconfig.js";
import { defineCommand, EXIT } from "../command.js";
import {
  installAndRunAgain,
  printNextStep,
  writeAndInstall,
} from "../init/install-dependencies.js";
import { chooseNamespaces } from "../init/namespace-prompt.js";
import { LEGACY_OUT_FLAG, LEXICONS_OPTION } from "../shared-options.js";
import { printWarning } from "../terminal/output.js";

export const command = defineCommand({
  help: `Set up a project in this folder. Your files are kept, and it is safe to run again.

Usage: tsp-lexicon init [patterns...] [options]

Options:
  --namespace <pattern>   The lexicons that you own, as a pattern does. Asked for on a terminal
  --lexicons <dir>        The folder of Lexicon JSON. Default: lexicons, here or above
  --import                Convert your own JSON to TypeSpec, without asking
  --no-install            List the dependencies in package.json, but do not install them

Examples:
  tsp-lexicon init
  tsp-lexicon init --namespace 'com.example.*' --import
  tsp-lexicon init --namespace 'com.example.*' --namespace 'org.example.*' --lexicons schemas`,
  options: {
    namespace: { type: "string", multiple: true },
    ...LEXICONS_OPTION,
    import: { type: "boolean" },
    "no-install": { type: "boolean" },
  },
  legacyFlags: LEGACY_OUT_FLAG,

  async run(operands, flags) {
    const namespaces = [...operands, ...(flags.namespace ?? [])];
    const layout = chooseLayout();
    const manifest = openPackageJson(layout.root);
    const { patterns, folder } = await choosePatternsAndFolder(
      layout,
      namespaces.length ? namespaces : undefined,
      flags.lexicons,
    );
    const shouldInstall = !flags["no-install"];

    const planner = await import("../init/plan-project-files.js").catch((error: unknown) => {
      if (!isCompilerMissing(error)) throw error;
    });
    if (!planner) {
      const args = [
        ...patterns.entries.flatMap((each) => ["--namespace", each]),
        "--lexicons",
        folder,
      ];
      return installAndRunAgain(
        layout,
        manifest,
        shouldInstall,
        flags.import ? [...args, "--import"] : args,
      );
    }

    // Everything is planned before anything is written, so that an error leaves the project unchanged.
    const { plan, survey, adoption } = await planner.planProjectFiles(
      layout,
      patterns,
      folder,
      flags.import ?? false,
    );
    const extensions = recommendExtension(layout.root);
    const warning = addBuildScript(manifest, patterns, folder);
    if (warning) printWarning(warning);
    plan.writes.push({ path: extensions.path, content: extensions.content, isUserFile: true });
    const isInstalled = writeAndInstall(layout, manifest, plan, shouldInstall);
    amendLastBuild({ root: layout.root, folder }, adoption?.converted ?? []);

    const isFullyConverted = !adoption?.leftOut.length;
    const canBuild = printNextStep(
      layout,
      isInstalled,
      isFullyConverted ? "Ready." : "Set up, but not all was converted.",
    );
    if (adoption) (await import("../terminal/import-report.js")).reportImport(adoption, survey);
    return canBuild && isFullyConverted ? EXIT.success : EXIT.error;
  },
});

/** Uses the enclosing project, unless a nearer package.json marks this as a separate one. */
function chooseLayout(): ProjectLayout {
  const cwd = process.cwd();
  const enclosing = findProjectLayout(cwd);
  const isInside =
    enclosing &&
    tryStat(enclosing.entry) &&
    !listFoldersUpToRoot(cwd).some(
      (each) => each.length > enclosing.root.length && tryStat(join(each, "package.json")),
    );
  const layout = isInside ? enclosing : getProjectLayout(cwd);
  const config = getOwnConfiguration(layout);
  const configError = config && findConfigError(config);
  if (configError) throw new UserError(`Nothing was written. ${configError}`);
  return layout;
}

async function choosePatternsAndFolder(
  layout: ProjectLayout,
  namespaces: string[] | undefined,
  lexicons: string | undefined,
): Promise<{ patterns: NsidPatterns; folder: string }> {
  const config = getOwnConfiguration(layout);
  const project = resolveProject({ ...layout, config }, {});
  const scripted = readBuildScriptArgs(layout.root);
  const { named, implied } = config ? getOutputFolders(config, layout.root) : {};
  const configuredFolder = (named ?? implied) && project.folder;
  const previousFolder = project.ownedPatterns
    ? configuredFolder
    : (scripted.folder ?? configuredFolder);
  const folder =
    lexicons === undefined ? (previousFolder ?? findLexiconFolder(layout.root)) : resolve(lexicons);

  const knownPatterns = project.ownedPatterns?.entries ?? scripted.patterns;
  if (knownPatterns && !namespaces) return { patterns: parsePatterns(knownPatterns), folder };
  const isInUse = (patterns: NsidPatterns): boolean =>
    readJsonFolder(folder).some((file) => patterns.matches(getLexiconId(file) ?? ""));
  return { patterns: parsePatterns(await chooseNamespaces(namespaces, isInUse)), folder };
}
