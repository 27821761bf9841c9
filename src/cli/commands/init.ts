import { join, resolve } from "node:path";
import { UserError } from "../../common/errors.js";
import { foldersUp, statOf } from "../../disk/files.js";
import { readJsonFolder } from "../../disk/read.js";
import type { Patterns } from "../../lexicon/patterns.js";
import { idOf } from "../../lexicon/reading/collect.js";
import { outputFoldersIn } from "../../project/configuration.js";
import { amendLastBuild } from "../../project/last-build.js";
import { findLayout, layoutOf, type Layout } from "../../project/layout.js";
import { isCompilerMissing } from "../../project/own-package.js";
import { describeProject, faultIn, parsePatterns } from "../../project/project.js";
import { argumentsInScripts } from "../../project/scripts.js";
import { ownConfiguration } from "../../workflows/init/configure.js";
import {
  addBuildScript,
  findLexicons,
  openManifest,
  recommendExtension,
} from "../../workflows/init/manifest.js";
import { defineCommand, EXIT } from "../command.js";
import { announce, installAndRunAgain, writeAndInstall } from "../init/installation.js";
import { chooseNamespaces } from "../init/namespace-prompt.js";
import { LEXICONS_OPTION, OUT_FOR_LEXICONS } from "../options.js";
import { warn } from "../terminal/output.js";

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
  formerFlags: OUT_FOR_LEXICONS,

  async run(operands, flags) {
    const namespaces = [...operands, ...(flags.namespace ?? [])];
    const layout = chooseLayout();
    const manifest = openManifest(layout.root);
    const { patterns, folder } = await choosePatternsAndFolder(
      layout,
      namespaces.length ? namespaces : undefined,
      flags.lexicons,
    );
    const shouldInstall = !flags["no-install"];

    const planner = await import("../init/project-files.js").catch((error: unknown) => {
      if (!isCompilerMissing(error)) throw error;
    });
    if (!planner) {
      const args = [
        ...patterns.written.flatMap((each) => ["--namespace", each]),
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
    if (warning) warn(warning);
    plan.writes.push({ path: extensions.path, content: extensions.content, isUserFile: true });
    const isInstalled = writeAndInstall(layout, manifest, plan, shouldInstall);
    amendLastBuild({ root: layout.root, folder }, adoption?.converted ?? []);

    const isFullyConverted = !adoption?.leftOut.length;
    const canBuild = announce(
      layout,
      isInstalled,
      isFullyConverted ? "Ready." : "Set up, but not all was converted.",
    );
    if (adoption)
      (await import("../terminal/conversion-report.js")).reportAdoption(adoption, survey);
    return canBuild && isFullyConverted ? EXIT.fine : EXIT.findings;
  },
});

/** Uses the enclosing project, unless a nearer package.json marks this as a separate one. */
function chooseLayout(): Layout {
  const cwd = process.cwd();
  const enclosing = findLayout(cwd);
  const isInside =
    enclosing &&
    statOf(enclosing.entry) &&
    !foldersUp(cwd).some(
      (each) => each.length > enclosing.root.length && statOf(join(each, "package.json")),
    );
  const layout = isInside ? enclosing : layoutOf(cwd);
  const config = ownConfiguration(layout);
  const configError = config && faultIn(config);
  if (configError) throw new UserError(`Nothing was written. ${configError}`);
  return layout;
}

async function choosePatternsAndFolder(
  layout: Layout,
  namespaces: string[] | undefined,
  lexicons: string | undefined,
): Promise<{ patterns: Patterns; folder: string }> {
  const config = ownConfiguration(layout);
  const project = describeProject({ ...layout, config }, {});
  const scripted = argumentsInScripts(layout.root);
  const { named, implied } = config ? outputFoldersIn(config, layout.root) : {};
  const configuredFolder = (named ?? implied) && project.folder;
  const previousFolder = project.claimed ? configuredFolder : (scripted.folder ?? configuredFolder);
  const folder =
    lexicons === undefined ? (previousFolder ?? findLexicons(layout.root)) : resolve(lexicons);

  const knownPatterns = project.claimed?.written ?? scripted.patterns;
  if (knownPatterns && !namespaces) return { patterns: parsePatterns(knownPatterns), folder };
  const isInUse = (patterns: Patterns): boolean =>
    readJsonFolder(folder).some((file) => patterns.owns(idOf(file) ?? ""));
  return { patterns: parsePatterns(await chooseNamespaces(namespaces, isInUse)), folder };
}
