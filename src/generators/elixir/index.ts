import { getMethodParts } from "../../data/find-data-schema.js";
import type { IndexedDef, LexiconIndex } from "../../lexicon/lexicon-index.js";
import { FORMATS, STRING_FORMATS } from "../../lexicon/string-formats.js";
import { getDataSchema, isMethod, type LexiconDocument } from "../../lexicon/types.js";
import { getGeneratedMarker, type GeneratedFiles, type GeneratorInput } from "../generator.js";
import { pascalCase, snakeCase, UniqueNamer } from "../identifiers.js";
import { describeInMarkdown, markdownCode } from "../prose/doc-comments.js";
import type { StableNamer } from "../stable-names/name-registry.js";
import { ModuleNames } from "./module-names.js";
import { ModuleWriter } from "./module-writer.js";
import { NAME_SCOPES } from "./name-scopes.js";
import { elixirString, printConstantFunction, printDefmodule } from "./print-syntax.js";
import { printRecordsModule, printXrpcFunctions } from "./print-xrpc-methods.js";
import blob from "./runtime/blob.ex?raw";
import decoder from "./runtime/decoder.ex?raw";
import encoder from "./runtime/encoder.ex?raw";
import format from "./runtime/format.ex?raw";
import limits from "./runtime/limits.ex?raw";
import problem from "./runtime/problem.ex?raw";
import query from "./runtime/query.ex?raw";
import schema from "./runtime/schema.ex?raw";
import xrpc from "./runtime/xrpc.ex?raw";
import xrpcError from "./runtime/xrpc_error.ex?raw";

const RUNTIME_FILES = {
  blob,
  decoder,
  encoder,
  format,
  limits,
  problem,
  query,
  schema,
  xrpc,
  xrpc_error: xrpcError,
};

export function generateElixir({
  index,
  name = "Lexicons",
  names: registry,
}: GeneratorInput): GeneratedFiles {
  const root = name
    .split(".")
    .map((part) => (/^[A-Z][A-Za-z0-9]*$/.test(part) ? part : pascalCase(part, "N")))
    .join(".");
  const names = new ModuleNames(index, root, registry);
  const pathNamer = new UniqueNamer([], "_");
  const sources: [string, string][] = [
    ...Object.entries(RUNTIME_FILES).map(([path, text]): [string, string] => [
      path,
      text.replace(/\bLexicons(?=\.)/g, root),
    ]),
    ["patterns", printPatternsModule(root)],
    ["records", printRecordsModule(index, names)],
    ...index.documents.map((document): [string, string] => [
      pathNamer.take(toFilePath(document.id)),
      printLexiconModules(index, names, document).join("\n"),
    ]),
  ];
  return new Map(
    sources.map(([path, text]) => [
      `${path}.ex`,
      `# ${getGeneratedMarker("elixir", `${path}.ex`)}\n\n${text}`,
    ]),
  );
}

function toFilePath(nsid: string): string {
  return nsid
    .split(".")
    .map((segment) => snakeCase(segment, "n"))
    .join("/");
}

function printLexiconModules(
  index: LexiconIndex,
  names: ModuleNames,
  document: LexiconDocument,
): string[] {
  const { id } = document;
  const { main } = document.defs;
  const writer = new ModuleWriter(index, names, id);
  const defs = index.getDefs(document);
  const functions = [
    printConstantFunction("nsid", "The id of this lexicon.", "String.t()", elixirString(id)),
    ...printTokenFunctions(defs, names.registry.createNamer(NAME_SCOPES.tokens(id), [], "_")),
  ];
  if (main && isMethod(main)) {
    const errors = (main.errors ?? []).map((error) => elixirString(error.name));
    functions.push(
      printConstantFunction(
        "errors",
        "The names of this method's own errors.",
        "[String.t()]",
        errors,
      ),
      ...printXrpcFunctions(names, id, main),
    );
  }

  if (!main || !getDataSchema(main)) {
    const docs = `The lexicon \`${id}\`.\n\n${describeInMarkdown(main?.description ?? document.description)}`;
    writer.modules.push(printDefmodule(names.get(id), docs.trim(), ...functions));
  }
  for (const found of defs) {
    const { def, ref, name } = found;
    for (const [part, body] of isMethod(def) ? getMethodParts(def) : []) {
      writer.declare(
        names.get(id, part),
        describeInMarkdown(body.description) || `The ${part} of \`${id}\`.`,
        body,
      );
    }
    const data = getDataSchema(def);
    if (!data) continue;
    const docs = describeInMarkdown(def.description ?? data.description, data) || markdownCode(ref);
    writer.declare(names.get(ref), docs, data, found, name === "main" ? functions : []);
  }
  return writer.modules;
}

function printTokenFunctions(defs: IndexedDef[], namer: StableNamer): string[][] {
  return defs
    .filter(({ def }) => def.type === "token")
    .map(({ name, ref, def }) =>
      printConstantFunction(
        namer.take(name, `${snakeCase(name, "n")}_token`),
        describeInMarkdown(def.description) || "A token.",
        "String.t()",
        elixirString(ref),
      ),
    );
}

/** Prints the same format patterns that `validate` uses. */
function printPatternsModule(root: string): string {
  const clauses = STRING_FORMATS.map((name) => {
    const { pattern, lengths } = FORMATS[name];
    const result = `    {pattern, ${lengths.join(", ").replace("Infinity", ":infinity")}}`;
    const line = `    pattern = ${elixirString(pattern)}`;
    const assignment =
      line.length <= 98 ? [line] : ["    pattern =", `      ${elixirString(pattern)}`, ""];
    return [`  def syntax(:${snakeCase(name, "")}) do`, ...assignment, result, "  end"];
  });
  return printDefmodule(
    `${root}.Patterns`,
    "The pattern of each format, and the least and most characters that it may have.",
    ...clauses,
  );
}
