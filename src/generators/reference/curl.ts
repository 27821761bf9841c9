import { isObject, type Json } from "../../common/json.js";
import { exampleOfMime } from "../../data/sampling/leaves.js";
import type { MethodDef } from "../../lexicon/types.js";

const quote = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

/** A command that calls a method with these values. */
export function curlFor(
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
    return `curl --no-buffer --output - ${quote(url.replace(/^http/, "ws"))}`;
  if (method.type === "query") return `curl ${quote(url)}`;

  const lines = [`curl -X POST ${quote(url)}`];
  if (method.input) {
    const [encoding = ""] = method.input.encoding.split(",");
    lines.push(
      `-H ${quote(`Content-Type: ${encoding.includes("*") ? exampleOfMime(encoding) : encoding}`)}`,
    );
    const isJson = encoding === "application/json";
    lines.push(
      isJson
        ? `--data ${quote(JSON.stringify(input ?? {}, null, 2).replaceAll("\n", "\n  "))}`
        : "--data-binary @file",
    );
  }
  return lines.join(" \\\n  ");
}
