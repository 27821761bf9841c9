import { isJsonBody } from "../../lexicon/json-body.js";
import type {
  Body,
  Field,
  MethodDef,
  Params,
  ProcedureDef,
  QueryDef,
} from "../../lexicon/types.js";
import { describeFrames, hasFrameHeaders } from "../prose/describe-subscription-frames.js";
import { describeInMarkdown } from "../prose/doc-comments.js";
import { stringLiteral } from "../source-literals.js";
import type { MethodType } from "./crate-layout.js";
import { printStringEnum } from "./print-enums.js";
import { printAssignment, printFunction } from "./print-syntax.js";
import type { TypeWriter } from "./type-writer.js";

/** Declares a method's types in `types`, and returns its error enum and functions. */
export function printMethodItems(method: MethodDef, types: TypeWriter): string[][] {
  const hasParams = Object.keys(method.parameters?.properties ?? {}).length > 0;
  declareMethodTypes(method, hasParams, types);
  const errorEnum = printErrorEnum(method, types);
  return method.type === "subscription"
    ? [errorEnum, printUrlFunction(hasParams, types)]
    : [errorEnum, ...printCallFunctions(method, hasParams, types)];
}

function declareMethodTypes(method: MethodDef, hasParams: boolean, types: TypeWriter): void {
  const declare = (
    type: MethodType,
    defaultDocs: string,
    part?: { description?: string; schema?: Field | Params },
  ): void => {
    if (!part?.schema) return;
    types.declare(part.schema, {
      name: types.getMethodTypeName(type),
      docs: describeInMarkdown(part.description ?? part.schema.description) || defaultDocs,
    });
  };
  if (hasParams) declare("Params", "The parameters.", { schema: method.parameters });
  if (method.type === "procedure") declare("Input", "The body of the request.", method.input);
  if (method.type !== "subscription") {
    declare("Output", "The body of the response.", method.output);
    return;
  }
  const messageDocs = hasFrameHeaders(method)
    ? "A message. Its `$type` is the NSID and the `t` in the header of its frame."
    : `A message. Each frame is ${describeFrames(method)}.`;
  declare("Message", messageDocs, method.message);
}

function printErrorEnum({ errors = [] }: MethodDef, types: TypeWriter): string[] {
  // Errors whose names print as the same literal share one variant.
  const valuesByLiteral = new Map(
    errors.map(({ name, description }) => [
      stringLiteral(name),
      { text: name, docs: describeInMarkdown(description) },
    ]),
  );
  return printStringEnum(
    types.toEnumDeclaration({
      name: types.getMethodTypeName("Error"),
      docs: "The errors that the service may answer with.",
    }),
    [...valuesByLiteral.values()],
    "One that any method may have, such as `InvalidRequest`.",
  );
}

function printUrlFunction(hasParams: boolean, types: TypeWriter): string[] {
  return [
    "/// The address to open a WebSocket to.",
    ...printFunction(
      "pub fn url",
      ["service: &str", ...(hasParams ? [`params: &${types.getMethodTypeName("Params")}`] : [])],
      `xrpc::Result<String, ${types.getMethodTypeName("Error")}>`,
      [printBuilderStatement(hasParams), "Ok(builder.websocket())"],
      0,
    ),
  ];
}

function printBuilderStatement(hasParams: boolean): string {
  return `let builder = xrpc::Builder::new(service, NSID)${hasParams ? ".params(params)?" : ""};`;
}

function getOutputHandling(
  output: Body | undefined,
  types: TypeWriter,
): { type: string; readFunction: string } {
  if (!output) return { type: "()", readFunction: "read_nothing" };
  if (!isJsonBody(output)) return { type: "xrpc::Payload", readFunction: "read_payload" };
  return { type: types.getMethodTypeName("Output"), readFunction: "read_json" };
}

function printCallFunctions(
  method: QueryDef | ProcedureDef,
  hasParams: boolean,
  types: TypeWriter,
): string[][] {
  const error = types.getMethodTypeName("Error");
  const input = method.type === "procedure" ? method.input : undefined;
  const inputType = isJsonBody(input) ? `&${types.getMethodTypeName("Input")}` : "xrpc::Payload";
  const parameters = [
    ...(hasParams ? [`params: &${types.getMethodTypeName("Params")}`] : []),
    ...(input ? [`input: ${inputType}`] : []),
  ];
  const argumentNames = parameters.map((each) => each.replace(/:.*/, ""));
  const finishStatements = input
    ? [
        ...printAssignment("let encoding =", `${stringLiteral(input.encoding)};`, 1),
        `builder.post_${isJsonBody(input) ? "json" : "payload"}(input, encoding)`,
      ]
    : [`builder.${method.type === "query" ? "get" : "post"}()`];
  const { type, readFunction } = getOutputHandling(method.output, types);
  const returns = `xrpc::Result<${type}, ${error}>`;
  const buildStatement = `let request = request(${["client.service()", ...argumentNames].join(", ")})?;`;
  const printAsyncFunction = (name: string, result: string, lastStatement: string): string[] =>
    printFunction(
      `pub async fn ${name}`,
      ["client: &impl xrpc::Client", ...parameters],
      result,
      [buildStatement, lastStatement],
      0,
    );
  return [
    [
      "/// Builds the request, unless something in it breaks the lexicon.",
      ...printFunction(
        "pub fn request",
        ["service: &str", ...parameters],
        `xrpc::Result<xrpc::Request, ${error}>`,
        [printBuilderStatement(hasParams), ...finishStatements],
        0,
      ),
    ],
    [
      "/// Reads the response. Its limits are not checked.",
      ...printFunction(
        "pub fn response",
        ["response: xrpc::Response"],
        returns,
        [`xrpc::${readFunction}(response)`],
        0,
      ),
    ],
    [
      "/// Builds the request, sends it and reads the response.",
      ...printAsyncFunction("call", returns, "response(xrpc::send(client, request).await?)"),
    ],
    [
      "/// As [`call`], but an error comes with the response's headers, such as `Retry-After`.",
      ...printAsyncFunction(
        "send",
        `xrpc::Outcome<${type}, ${error}>`,
        "xrpc::exchange(client, request, response).await",
      ),
    ],
  ];
}
