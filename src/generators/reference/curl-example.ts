import { isObject, type Json } from "../../common/json.js";
import { sampleMimeType } from "../../data/sampling/sample-leaf-values.js";
import type { MethodDef } from "../../lexicon/types.js";

const shellQuote = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

/** Builds a curl command that calls a method with these parameters and input. */
export function buildCurlCommand(
  nsid: string,
  method: MethodDef,
  server: string,
  params: Json | undefined,
  input: Json | undefined,
): string {
  const pairs = Object.entries(isObject(params) ? params : {}).flatMap(([name, value]) =>
    [value].flat().map((each): [string, string] => [name, String(each)]),
  );
  const query = new URLSearchParams(pairs).toString();
  const url = `${server}/xrpc/${nsid}${query && `?${query}`}`;
  if (method.type === "subscription")
    return `curl --no-buffer --output - ${shellQuote(url.replace(/^http/, "ws"))}`;
  if (method.type === "query") return `curl ${shellQuote(url)}`;

  const lines = [`curl -X POST ${shellQuote(url)}`];
  if (method.input) {
    const [encoding = ""] = method.input.encoding.split(",");
    lines.push(
      `-H ${shellQuote(`Content-Type: ${encoding.includes("*") ? sampleMimeType(encoding) : encoding}`)}`,
    );
    const isJson = encoding === "application/json";
    lines.push(
      isJson
        ? `--data ${shellQuote(JSON.stringify(input ?? {}, null, 2).replaceAll("\n", "\n  "))}`
        : "--data-binary @file",
    );
  }
  return lines.join(" \\\n  ");
}
