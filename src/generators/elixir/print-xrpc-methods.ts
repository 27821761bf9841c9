import type { MethodPart } from "../../data/find-data-schema.js";
import { isJsonBody } from "../../lexicon/json-body.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import type { Body, MethodDef } from "../../lexicon/types.js";
import type { ModuleNames } from "./module-names.js";
import {
  elixirString,
  printConstantFunction,
  printDefmodule,
  printTerm,
  type KeywordList,
} from "./print-syntax.js";

/** Prints the code that gives a method's module its `request` and `response`, or its `url`. */
export function printXrpcFunctions(
  names: ModuleNames,
  nsid: string,
  method: MethodDef,
): string[][] {
  const input = method.type === "procedure" ? method.input : undefined;
  const output = method.type === "subscription" ? undefined : method.output;
  const getBodyType = (body: Body | undefined, part: MethodPart): string | undefined =>
    body && (isJsonBody(body) ? names.get(nsid, part) : ":bytes");
  const pairs: KeywordList["pairs"] = [
    ["nsid", "nsid()"],
    ["params", names.get(nsid, "params")],
    ["input", getBodyType(input, "input")],
    ["encoding", input && elixirString(input.encoding)],
    ["output", getBodyType(output, "output")],
  ];
  return [
    [`  use ${names.root}.Xrpc, :${method.type}`],
    ["  defp method do", ...printTerm("", { pairs }, 4), "  end"],
  ];
}

export function printRecordsModule(index: LexiconIndex, names: ModuleNames): string {
  const records = index.defs.filter(({ def }) => def.type === "record");
  return printDefmodule(
    `${names.root}.Records`,
    "Reads a record of any type, as events and listings hold them.",
    printConstantFunction(
      "modules",
      "The module of each type.",
      "[module()]",
      records.map(({ ref }) => names.get(ref)),
    ),
    [
      '  @doc "Gives the struct that the `$type` names. A record of another type stays a map."',
      `  @spec from_json(map()) :: {:ok, map()} | {:error, [${names.root}.Problem.t()]}`,
      "  def from_json(%{} = json) do",
      '    module = Enum.find(modules(), &(&1.schema()[:tag] == json["$type"]))',
      "    if module, do: module.from_json(json), else: {:ok, json}",
      "  end",
    ],
  );
}
