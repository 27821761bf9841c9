import type { Field, MethodDef, Params, ProcedureDef, QueryDef } from "../../lexicon/types.js";
import { isJsonBody } from "../fields.js";
import { stringLiteral } from "../literals.js";
import { describeInMarkdown } from "../prose/comments.js";
import { describeFrames, hasFrameHeaders } from "../prose/frames.js";
import type { MethodType } from "./crate.js";
import { printStringEnum } from "./enums.js";
import { printAssignment, printFunction } from "./syntax.js";
import type { TypeWriter } from "./types.js";

/** Declares a method's types, and returns its functions. */
export function printMethodItems(method: MethodDef, types: TypeWriter): string[][] {
  const declare = (
    type: MethodType,
    docs: string,
    part: { description?: string } | undefined,
    schema: Field | Params | undefined,
  ): void => {
    if (schema)
      types.declare(schema, {
        name: types.getMethodTypeName(type),
        docs: describeInMarkdown(part?.description ?? schema.description) || docs,
      });
  };
  const { parameters, errors = [] } = method;
  const hasParams = Object.keys(parameters?.properties ?? {}).length > 0;
  const input = method.type === "procedure" ? method.input : undefined;
  if (hasParams) declare("Params", "The parameters.", parameters, parameters);
  declare("Input", "The body of the request.", input, input?.schema);
  if (method.type === "subscription")
    declare(
      "Message",
      hasFrameHeaders(method)
        ? "A message. Its `$type` is the NSID and the `t` in the header of its frame."
        : `A message. Each frame is ${describeFrames(method)}.`,
      method.message,
      method.message.schema,
    );
  else declare("Output", "The body of the response.", method.output, method.output?.schema);

  const named = [
    ...new Map(
      errors.map(({ name, description }) => [
        stringLiteral(name),
        { text: name, docs: describeInMarkdown(description) },
      ]),
    ).values(),
  ];
  const errorEnum = printStringEnum(
    types.toEnumDeclaration({
      name: types.getMethodTypeName("Error"),
      docs: "The errors that the service may answer with.",
    }),
    named,
    "One that any method may have, such as `InvalidRequest`.",
  );
  if (method.type !== "subscription")
    return [errorEnum, ...printCallFunctions(method, hasParams, types)];
  const body = [...printBuilderStatement(hasParams), "Ok(builder.websocket())"];
  const url = printFunction(
    "pub fn url",
    ["service: &str", ...(hasParams ? [`params: &${types.getMethodTypeName("Params")}`] : [])],
    `xrpc::Result<String, ${types.getMethodTypeName("Error")}>`,
    body,
    0,
  );
  return [errorEnum, ["/// The address to open a WebSocket to.", ...url]];
}

function printBuilderStatement(hasParams: boolean): string[] {
  return [`let builder = xrpc::Builder::new(service, NSID)${hasParams ? ".params(params)?" : ""};`];
}

function printCallFunctions(
  method: QueryDef | ProcedureDef,
  hasParams: boolean,
  types: TypeWriter,
): string[][] {
  const error = types.getMethodTypeName("Error");
  const input = method.type === "procedure" ? method.input : undefined;
  const { output } = method;
  const parameters = [
    ...(hasParams ? [`params: &${types.getMethodTypeName("Params")}`] : []),
    ...(input
      ? [isJsonBody(input) ? `input: &${types.getMethodTypeName("Input")}` : "input: xrpc::Payload"]
      : []),
  ];
  const values = parameters.map((each) => each.replace(/:.*/, ""));
  const finish = input
    ? [
        ...printAssignment("let encoding =", `${stringLiteral(input.encoding)};`, 1),
        `builder.post_${isJsonBody(input) ? "json" : "payload"}(input, encoding)`,
      ]
    : [`builder.${method.type === "query" ? "get" : "post"}()`];
  const [type, read] = !output
    ? ["()", "read_nothing"]
    : isJsonBody(output)
      ? [types.getMethodTypeName("Output"), "read_json"]
      : ["xrpc::Payload", "read_payload"];
  const returns = `xrpc::Result<${type}, ${error}>`;
  const build = `let request = request(${["client.service()", ...values].join(", ")})?;`;
  const call = (name: string, result: string, last: string): string[] =>
    printFunction(
      `pub async fn ${name}`,
      ["client: &impl xrpc::Client", ...parameters],
      result,
      [build, last],
      0,
    );
  return [
    [
      "/// Builds the request, unless something in it breaks the lexicon.",
      ...printFunction(
        "pub fn request",
        ["service: &str", ...parameters],
        `xrpc::Result<xrpc::Request, ${error}>`,
        [...printBuilderStatement(hasParams), ...finish],
        0,
      ),
    ],
    [
      "/// Reads the response. Its limits are not checked.",
      ...printFunction(
        "pub fn response",
        ["response: xrpc::Response"],
        returns,
        [`xrpc::${read}(response)`],
        0,
      ),
    ],
    [
      "/// Builds the request, sends it and reads the response.",
      ...call("call", returns, "response(xrpc::send(client, request).await?)"),
    ],
    [
      "/// As [`call`], but an error comes with the response's headers, such as `Retry-After`.",
      ...call(
        "send",
        `xrpc::Outcome<${type}, ${error}>`,
        "xrpc::exchange(client, request, response).await",
      ),
    ],
  ];
}
