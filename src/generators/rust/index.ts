import { FORMATS, STRING_FORMATS } from "../../lexicon/string-formats.js";
import type { StringFormat } from "../../lexicon/types.js";
import { getGeneratedMarker, type GeneratedFiles, type GeneratorInput } from "../generator.js";
import { pascalCase, snakeCase } from "../identifiers.js";
import { markdownCode } from "../prose/doc-comments.js";
import { getOutputTitle } from "../selected-lexicons.js";
import { stringLiteral } from "../source-literals.js";
import { Crate } from "./crate-layout.js";
import { NAME_SCOPES } from "./name-scopes.js";
import { printUnion } from "./print-enums.js";
import { printChildModules, printModule } from "./print-module.js";
import { joinSections, printAssignment, printBlock, printDocComment } from "./print-syntax.js";
import lex from "./runtime/lex.rs?raw";
import data from "./runtime/lex/data.rs?raw";
import formats from "./runtime/lex/formats.rs?raw";
import json from "./runtime/lex/json.rs?raw";
import macros from "./runtime/lex/macros.rs?raw";
import object from "./runtime/lex/object.rs?raw";
import record from "./runtime/lex/record.rs?raw";
import validation from "./runtime/lex/validation.rs?raw";
import xrpc from "./runtime/xrpc.rs?raw";
import builder from "./runtime/xrpc/builder.rs?raw";

const RUNTIME_FILES = {
  lex,
  xrpc,
  "lex/data": data,
  "lex/formats": formats,
  "lex/json": json,
  "lex/macros": macros,
  "lex/object": object,
  "lex/record": record,
  "lex/validation": validation,
  "xrpc/builder": builder,
};

export function generateRust(input: GeneratorInput): GeneratedFiles {
  const crate = new Crate(input.index, input.names);
  const sources: [string, string][] = [
    ["lib", printCrateRoot(crate, getOutputTitle(input))],
    ...Object.entries(RUNTIME_FILES),
    ["lex/patterns", printPatternsModule()],
    ["lex/records", printRecordsModule(crate)],
    ...crate.root.descendants.map((module): [string, string] => [
      module.path.join("/"),
      `${printModule(crate, module).join("\n")}\n`,
    ]),
  ];
  return new Map([
    ["Cargo.toml", printCargoToml(input.name ?? "lexicons")],
    ...sources.map(([name, text]): [string, string] => [
      `src/${name}.rs`,
      `// ${getGeneratedMarker("rust", `src/${name}.rs`)}\n\n${text}`,
    ]),
  ]);
}

function printCargoToml(name: string): string {
  return `# ${getGeneratedMarker("rust", "Cargo.toml")}

[package]
name = "${name.toLowerCase().replaceAll(".", "-")}"
version = "0.1.0"
edition = "2021"
rust-version = "1.63"

[dependencies]
http = ">=0.2, <2"
regex = { version = "1", default-features = false, features = ["std"] }
serde = "1"
serde_json = { version = "1", features = ["float_roundtrip", "unbounded_depth"] }
unicode-segmentation = "1"
`;
}

function printCrateRoot({ root }: Crate, title: string): string {
  const modules = printChildModules(root);
  const lines = joinSections(
    [
      ...printDocComment(`Types, validation and XRPC calls for ${markdownCode(title)}.`, "//!"),
      "//!",
      "//! Each lexicon is a module, named after its NSID. Parsing checks the shape of data, and",
      "//! [`Validate::validate`] checks its limits and formats.",
    ],
    [
      "// The lexicons choose the names, the descriptions, and how many fields are required.",
      "#![allow(rustdoc::bare_urls)]",
      ...["enum_variant_names", "module_inception", "too_many_arguments"].map(
        (lint) => `#![allow(clippy::${lint})]`,
      ),
    ],
    ["#[macro_use]", "pub mod lex;", "pub mod xrpc;"],
    modules,
    ["pub use crate::lex::Validate;"],
  );
  return `${lines.join("\n")}\n`;
}

function printRecordsModule(crate: Crate): string {
  const members = crate.index.defs
    .filter(({ def }) => def.type === "record")
    .map((each) => ({
      ...each,
      type: ["crate", ...crate.getModule(each.nsid).path, crate.getTypeName(each.ref)].join("::"),
    }));
  const docs = "A record of any type, told by its `$type`, as events and listings hold them.";
  const lines = joinSections(
    ["//! All the types of record."],
    ["use crate::lex;"],
    printUnion(
      { name: "AnyRecord", docs, registry: crate.registry, scope: NAME_SCOPES.records },
      members,
      true,
    ),
  );
  return `${lines.join("\n")}\n`;
}

/** Prints the same format patterns that `validate` uses. */
function printPatternsModule(): string {
  const flatMapFormats = (line: (variant: string, name: StringFormat) => string[]): string[] =>
    STRING_FORMATS.flatMap((name) => line(pascalCase(name, ""), name));
  const toConstantName = (name: string): string => snakeCase(name, "").toUpperCase();
  const printMatch = (arm: (name: StringFormat) => string): string[] =>
    printBlock(
      "match self",
      flatMapFormats((variant, name) => [`Self::${variant} => ${arm(name)},`]),
    );
  const printLengthRange = (name: StringFormat): string =>
    FORMATS[name].lengths.join("..=").replace("Infinity", "usize::MAX");
  const lines = joinSections(
    ["//! The syntax of each format of string."],
    ["use std::ops::RangeInclusive;"],
    flatMapFormats((_, name) =>
      printAssignment(
        `const ${toConstantName(name)}: &str =`,
        `${stringLiteral(FORMATS[name].pattern)};`,
        0,
      ),
    ),
    [
      "/// A format of string.",
      "#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]",
      ...printBlock(
        "pub enum Format",
        flatMapFormats((variant, name) => [`/// \`${name}\``, `${variant},`]),
      ),
    ],
    printBlock(
      "impl Format",
      joinSections(
        [
          "/// As lexicons spell it.",
          ...printBlock("pub fn name(self) -> &'static str", printMatch(stringLiteral)),
        ],
        printBlock(
          "pub(super) fn syntax(self) -> (&'static str, RangeInclusive<usize>)",
          printMatch((name) => `(${toConstantName(name)}, ${printLengthRange(name)})`),
        ),
      ),
    ),
  );
  return `${lines.join("\n")}\n`;
}
