import {
  compile,
  NodeHost,
  normalizePath,
  NoTarget,
  resolveCompilerOptions,
  type CompilerHost,
  type CompilerOptions,
  type Diagnostic,
  type Program,
} from "@typespec/compiler";
import type { TypeSpecScriptNode } from "@typespec/compiler/ast";
import { dirname } from "node:path";
import { objectAt } from "../../../common/json.js";
import { getAccessLog, markUncacheable } from "../../../disk/file-access-log.js";
import { createTrackedHost } from "../../../disk/tracked-compiler-host.js";
import { readIfPresent } from "../../../disk/tracked-fs.js";
import { findOptionErrors } from "../../../library/emitter-options.js";
import { $lib } from "../../../library/lib.js";
import { LIBRARY_NAME, TYPELEX_ALIAS } from "../../../library/library-names.js";
import { createOverlayHost } from "../../../library/overlay-compiler-host.js";
import type { ProjectLayout } from "../../../project/file-layout.js";
import { PLUG_AND_PLAY_HINT } from "../../../project/plug-and-play-hint.js";
import { getEmitterOptions } from "../../../project/tspconfig.js";
import type { BuildDiagnostic } from "../build-diagnostics.js";
import type { BuildInputs } from "../build-inputs.js";
import type { BuildRequest } from "../build-request.js";
import { trackUserScript } from "../watch/user-scripts.js";

/** The compiler's options for a build, and the diagnostics about the configuration. */
export async function resolveBuildOptions({
  layout,
  ownedPatterns,
  check,
  warnAsError,
  acceptLint,
}: BuildRequest): Promise<{ options: CompilerOptions; diagnostics: Diagnostic[] }> {
  // The search for a configuration must start past an ignored one. `configPath` would reject `kind: project`.
  const configFolder = layout.ignoredConfigPath && layout.config && dirname(layout.config.path);
  const [resolved, configDiagnostics] = await resolveCompilerOptions(createTrackedHost(NodeHost), {
    entrypoint: configFolder ? normalizePath(configFolder) : layout.entry,
    cwd: layout.root,
    env: process.env,
  });
  for (const name of Object.keys(objectAt(layout.config?.values, "environment-variables") ?? {}))
    getAccessLog()?.variables.add(name);
  const optionDiagnostics = (
    layout.config ? findOptionErrors(getEmitterOptions(layout.config)) : []
  ).map((message) =>
    $lib.createDiagnostic({ code: "invalid-option", format: { message }, target: NoTarget }),
  );
  const namespaces = ownedPatterns?.entries ?? [];
  // We write our own files, so only other emitters are left to the compiler.
  const otherEmitters = resolved.emit?.filter(
    (name) => name !== LIBRARY_NAME && name !== TYPELEX_ALIAS,
  );
  if (otherEmitters?.length) markUncacheable();
  return {
    options: {
      ...resolved,
      // The rules need the owned patterns, which may come from the command line.
      options: { ...resolved.options, [LIBRARY_NAME]: { namespaces } },
      emit: check ? [] : otherEmitters,
      warningAsError: warnAsError || resolved.warningAsError,
      linterRuleSet: acceptLint ? undefined : resolved.linterRuleSet,
    },
    diagnostics: [...configDiagnostics, ...optionDiagnostics],
  };
}

export function compileProject(
  layout: ProjectLayout,
  { externalsPath, externalsText, scripts, extraImports }: BuildInputs,
  options: CompilerOptions,
): Promise<Program> {
  const overlay = new Map(externalsPath ? [[externalsPath, externalsText]] : []);
  return compileWithOverlay(layout.entry, scripts, overlay, {
    ...options,
    additionalImports: extraImports,
  });
}

/** Hands the compiler the syntax trees that we have, so that no file is parsed twice. */
export function compileWithOverlay(
  entry: string,
  scripts: TypeSpecScriptNode[],
  overlay: Map<string, string>,
  options: CompilerOptions,
): Promise<Program> {
  const base = createOverlayHost(createTrackedHost(NodeHost), overlay);
  const files = new Map(scripts.map(({ file }) => [file.path, file]));
  const host: CompilerHost = {
    ...base,
    readFile: async (path) => files.get(path) ?? base.readFile(path),
    parseCache: new WeakMap(scripts.map((script) => [script.file, script])),
    getJsImport: (path) => importAndTrack(base, path),
    logSink: { log() {} },
  };
  return compile(host, entry, options);
}

/** Code other than the compiler's and ours may read or write anything, so importing it makes the build uncacheable. */
async function importAndTrack(host: CompilerHost, path: string): Promise<Record<string, unknown>> {
  let exports: { $lib?: { name: string } } = {};
  try {
    return (exports = await host.getJsImport(path));
  } finally {
    // Our entry files name their chunks by hash, so they change whenever any of the code does.
    if (exports.$lib?.name === LIBRARY_NAME) readIfPresent(path);
    else if (!path.startsWith(`${host.getExecutionRoot()}/dist/`)) {
      markUncacheable();
      trackUserScript(path);
    }
  }
}

export function usesThisLibrary({ jsSourceFiles }: Program): boolean {
  return [...jsSourceFiles.values()].some(
    ({ esmExports }) => (esmExports as { $lib?: { name: string } }).$lib?.name === LIBRARY_NAME,
  );
}

/**
 * Explains why a program lacks this library. It stays silent if a file failed to load, since that file has its own
 * error and may be the one that imports the library.
 */
export function explainMissingLibrary(program: Program, path: string): BuildDiagnostic[] {
  const loadErrors = program.diagnostics.filter(({ code }) =>
    /^(file-|import-not-found|js-error|library-invalid)/.test(code),
  );
  const name = [LIBRARY_NAME, TYPELEX_ALIAS].find((each) =>
    loadErrors.some(({ message }) => message.includes(`"${each}"`)),
  );
  if (name) {
    const message = process.versions.pnp
      ? PLUG_AND_PLAY_HINT
      : `It imports ${name}, which is not installed. Install the project's dependencies, or run tsp-lexicon init.`;
    return [{ code: "not-installed", path, message }];
  }
  const hasSyntaxErrors = [...program.sourceFiles.values()].some(
    ({ parseDiagnostics }) => parseDiagnostics.length,
  );
  if (loadErrors.length > 0 || hasSyntaxErrors || !program.sourceFiles.has(path)) return [];
  const message = `It does not import this library. Install ${LIBRARY_NAME} and start with import "${LIBRARY_NAME}"; or, to keep import "${TYPELEX_ALIAS}", install it under that name.`;
  return [{ code: "library-missing", path, message }];
}
