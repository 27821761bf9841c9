import {
  compile,
  NodeHost,
  resolveCompilerOptions,
  type CompilerHost,
  type CompilerOptions,
  type Diagnostic,
  type Program,
} from "@typespec/compiler";
import type { TypeSpecScriptNode } from "@typespec/compiler/ast";
import { relative, resolve } from "node:path";
import { diskHost } from "../../disk/host.js";
import { listFiles, readIfPresent, readJsonFolder } from "../../disk/read.js";
import { getLowered } from "../../emitter/lower.js";
import { configuredOutput } from "../../emitter/output/output-dir.js";
import { overlayHost } from "../../library/overlay-host.js";
import { idOf } from "../../lexicon/collect.js";
import type { Patterns } from "../../lexicon/patterns.js";
import { LIBRARY_NAME, TYPELEX_ALIAS } from "../../library/names.js";
import { isGenerated, printExternalsFile } from "./externals-file.js";
import { realPath, type Layout } from "../layout.js";
import { failsBuild, type Notice } from "./notices.js";
import {
  fileFor,
  findSourceless,
  planWrites,
  type OutputFolder,
  type Write,
} from "./output-folder.js";
import { declarationsIn, parseFile, parseImported } from "./sources.js";
import { readVendored } from "./vendored.js";

export interface BuildRequest {
  layout: Layout;
  patterns: Patterns;
  out?: string;
  check?: boolean;
  prune?: boolean;
  warnAsError?: boolean;
}

/** What a build found, and what would bring the files up to date. Planning writes none of it. */
export interface BuildPlan {
  outputFolder: string;
  diagnostics: Diagnostic[];
  notices: Notice[];
  warnAsError: boolean;
  hasError: boolean;
  lexicons: number;
  /** New text for externals.tsp, which editors need even while the sources have errors. */
  externals?: string;
  writes: Write[];
  deletions: string[];
  /** The sources and the configuration that were read. */
  inputs: string[];
}

export async function planBuild(request: BuildRequest): Promise<BuildPlan> {
  const { layout, patterns } = request;
  const { options, diagnostics, outputFolder } = await readConfiguration(request);
  const warnAsError = options.warningAsError ?? false;
  const plan: BuildPlan = {
    ...{ outputFolder, diagnostics, warnAsError, hasError: true, lexicons: 0 },
    ...{ notices: [], writes: [], deletions: [], inputs: options.config ? [options.config] : [] },
  };
  if (diagnostics.some(({ severity }) => severity === "error")) return plan;

  const existing = readIfPresent(layout.externals);
  const generated = isGenerated(existing) ? layout.externals : undefined;
  const { scripts, paths } = parseImported(layout.entry, generated);
  const declared = declarationsIn(scripts);
  // `com.example.*` also takes in `namespace com.example`, which typelex's documentation uses.
  const owns = (id: string): boolean =>
    patterns.owns(id) || (patterns.prefixes.includes(id) && declared.emitted.has(id));
  const folder: OutputFolder = { path: outputFolder, files: readJsonFolder(outputFolder), owns };

  const rewritten = new Set([...declared.emitted].map((id) => fileFor(outputFolder, id)));
  const theirs = folder.files.filter((file) => {
    const id = idOf(file);
    return id === undefined ? !rewritten.has(file.absolutePath) : !owns(id);
  });
  const vendored = readVendored(theirs, plan.notices);
  const externals = printExternalsFile(vendored, declared);
  if (vendored.some(({ id }) => !declared.emitted.has(id))) {
    includeExternals(layout, generated !== undefined, paths, options, plan.notices);
  }

  const overlay = new Map(generated ? [[generated, externals]] : []);
  const program = await compile(hostFor(scripts, overlay), layout.entry, options);
  diagnostics.push(...program.diagnostics);
  plan.inputs.push(...program.sourceFiles.keys());
  if (!usesThisLibrary(program)) {
    const message = `It does not import this library. Install ${LIBRARY_NAME} and start with import "${LIBRARY_NAME}"; or, to keep import "${TYPELEX_ALIAS}", install it under that name.`;
    plan.notices.push({ code: "library-missing", path: layout.entry, message });
    return plan;
  }
  if (generated && existing?.replaceAll("\r\n", "\n") !== externals) plan.externals = externals;

  const stranded = findUnimported(layout, program, generated, plan.notices);
  const documents = program.hasError() ? undefined : getLowered(program)?.documents;
  if (!documents) return plan;
  plan.lexicons = documents.length;
  plan.writes = planWrites(folder, documents, plan.notices);
  for (const { notice, canPrune } of findSourceless(folder, documents, stranded)) {
    if (request.prune && canPrune) plan.deletions.push(notice.path);
    else plan.notices.push(notice);
  }
  plan.hasError = plan.notices.some((notice) => failsBuild(notice, warnAsError));
  return plan;
}

async function readConfiguration({ layout, out, check, warnAsError }: BuildRequest): Promise<{
  options: CompilerOptions;
  diagnostics: Diagnostic[];
  outputFolder: string;
}> {
  const [resolved, found] = await resolveCompilerOptions(diskHost(NodeHost), {
    entrypoint: layout.entry,
    cwd: layout.root,
    env: process.env,
  });
  const projectRoot = resolved.config ? resolve(resolved.config, "..") : layout.root;
  const { folder, diagnostics } = configuredOutput(resolved.options, projectRoot);
  // We write our own files, so only other emitters are left to the compiler.
  const others = resolved.emit?.filter((name) => name !== LIBRARY_NAME && name !== TYPELEX_ALIAS);
  return {
    options: {
      ...resolved,
      emit: check ? [] : others,
      warningAsError: warnAsError || resolved.warningAsError,
    },
    diagnostics: [...found, ...diagnostics],
    outputFolder: resolve(layout.root, out ?? folder ?? "lexicons"),
  };
}

function includeExternals(
  { externals: path }: Layout,
  isOurs: boolean,
  imported: Set<string>,
  options: CompilerOptions,
  notices: Notice[],
): void {
  if (!isOurs) {
    const message =
      "This file was written by hand, so it is kept, and the vendored lexicons are not declared. Rename it to have it generated.";
    notices.push({ code: "handwritten-externals", path, message });
  } else if (!imported.has(path)) {
    options.additionalImports = [...(options.additionalImports ?? []), path];
    const message = `Nothing imports this file, so your editor does not know the vendored lexicons. Add import "./externals.tsp"; to main.tsp.`;
    notices.push({ code: "not-imported", path, message });
  }
}

/** Hands the compiler the syntax trees that we have, so that no file is parsed twice. */
function hostFor(scripts: TypeSpecScriptNode[], overlay: Map<string, string>): CompilerHost {
  const base = overlayHost(diskHost(NodeHost), overlay);
  const files = new Map(scripts.map(({ file }) => [file.path, file]));
  return {
    ...base,
    readFile: async (path) => files.get(path) ?? base.readFile(path),
    parseCache: new WeakMap(scripts.map((script) => [script.file, script])),
    logSink: { log() {} },
  };
}

function usesThisLibrary({ jsSourceFiles }: Program): boolean {
  return [...jsSourceFiles.values()].some(
    ({ esmExports }) => (esmExports as { $lib?: { name: string } }).$lib?.name === LIBRARY_NAME,
  );
}

/** Warns of sources that nothing imports, and returns which of them defines which lexicon. */
function findUnimported(
  { sources }: Layout,
  { sourceFiles }: Program,
  generated: string | undefined,
  notices: Notice[],
): Map<string, string> {
  const stranded = new Map<string, string>();
  for (const path of listFiles(sources, ".tsp")) {
    if (sourceFiles.has(path) || sourceFiles.has(realPath(path)) || realPath(path) === generated)
      continue;
    const specifier = `./${relative(sources, path).replaceAll("\\", "/")}`;
    const message = `Nothing imports this file, so its lexicons are not built. Add import "${specifier}"; to main.tsp.`;
    notices.push({ code: "not-imported", path, message });
    const script = parseFile(path);
    for (const id of declarationsIn(script ? [script] : []).emitted) stranded.set(id, path);
  }
  return stranded;
}
