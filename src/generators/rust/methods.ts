import type {
  Body,
  Field,
  MethodDef,
  Params,
  ProcedureDef,
  QueryDef,
} from "../../lexicon/types.js";
import { stringLiteral } from "../literals.js";
import { describeInMarkdown } from "../prose/comments.js";
import { describeFrames, hasHeaders } from "../prose/frames.js";
import { printStringEnum } from "./enums.js";
import { functionItem } from "./syntax.js";
import type { TypeWriter } from "./types.js";

const isJson = (body: Body | undefined): boolean =>
  body?.schema !== undefined && /json$/.test(body.encoding);

/** Declares a method's types, and returns its functions. */
export function printMethodItems(method: MethodDef, types: TypeWriter): string[][] {
  const declare = (
    name: string,
    docs: string,
    part: { description?: string } | undefined,
    schema: Field | Params | undefined,
  ): void => {
    if (schema)
      types.declare(schema, {
        name,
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
      hasHeaders(method)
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
    "Error",
    "The errors that the service may answer with.",
    named,
    "One that any method may have, such as `InvalidRequest`.",
  );
  if (method.type !== "subscription") return [errorEnum, ...callFunctions(method, hasParams)];
  const body = [...builderStatements(hasParams), "Ok(builder.websocket())"];
  const url = functionItem(
    "pub fn url",
    ["service: &str", ...(hasParams ? ["params: &Params"] : [])],
    "xrpc::Result<String, Error>",
    body,
    0,
  );
  return [errorEnum, ["/// The address to open a WebSocket to.", ...url]];
}

function builderStatements(hasParams: boolean): string[] {
  return [`let builder = xrpc::Builder::new(service, NSID)${hasParams ? ".params(params)?" : ""};`];
}

function callFunctions(method: QueryDef | ProcedureDef, hasParams: boolean): string[][] {
  const input = method.type === "procedure" ? method.input : undefined;
  const { output } = method;
  const parameters = [
    ...(hasParams ? ["params: &Params"] : []),
    ...(input ? [isJson(input) ? "input: &Input" : "input: xrpc::Payload"] : []),
  ];
  const values = parameters.map((each) => each.replace(/:.*/, ""));
  const send = input
    ? `post_${isJson(input) ? "json" : "payload"}(input)`
    : method.type === "query"
      ? "get()"
      : "post()";
  const [type, read] = !output
    ? ["()", "read_nothing"]
    : isJson(output)
      ? ["Output", "read_json"]
      : ["xrpc::Payload", "read_payload"];
  const returns = `xrpc::Result<${type}, Error>`;
  const call = [
    `let request = request(${["client.service()", ...values].join(", ")})?;`,
    "response(xrpc::send(client, request).await?)",
  ];
  return [
    [
      "/// Builds the request, unless something in it breaks the lexicon.",
      ...functionItem(
        "pub fn request",
        ["service: &str", ...parameters],
        "xrpc::Result<xrpc::Request, Error>",
        [...builderStatements(hasParams), `builder.${send}`],
        0,
      ),
    ],
    [
      "/// Reads the response. Its limits are not checked.",
      ...functionItem(
        "pub fn response",
        ["response: xrpc::Response"],
        returns,
        [`xrpc::${read}(response)`],
        0,
      ),
    ],
    [
      "/// Builds the request, sends it and reads the response.",
      ...functionItem(
        "pub async fn call",
        ["client: &impl xrpc::Client", ...parameters],
        returns,
        call,
        0,
      ),
    ],
  ];
}
