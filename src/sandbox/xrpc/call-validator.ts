import { getOwn, isObject, quoteValue, setKey, type Json } from "../../common/json.js";
import { canParseWithinHeap } from "../../disk/data-files/estimate-parse-memory.js";
import { formatHeapAdvice } from "../../disk/data-files/heap-limit.js";
import { isJsonBody } from "../../lexicon/json-body.js";
import type { Body, Field, MethodDef, Params } from "../../lexicon/types.js";
import { acceptsMime } from "../../lexicon/value-constraints.js";
import { formatIssues, type LexiconCatalog } from "../lexicon-catalog.js";
import { XrpcError } from "../xrpc-error.js";

/** The errors that any method may return. */
const GENERAL_ERRORS =
  /^(InvalidRequest|ExpiredToken|InvalidToken|Auth\w*|Forbidden|\w*NotSupported|PayloadTooLarge|UnsupportedMediaType|RateLimitExceeded|InternalServerError|MethodNotImplemented|Upstream\w+|NotEnoughResources|Bad(Jwt\w*|Expiration)|Jwt\w+|NotAcceptable)$/;

export interface HttpBody {
  type: string;
  body: Uint8Array;
}

/** Lists the ways in which a request to one of the user's methods, or its response, violates the lexicon. */
export class CallValidator {
  constructor(
    private readonly catalog: LexiconCatalog,
    private readonly nsid: string,
    private readonly method: MethodDef,
  ) {}

  checkRequest(verb: string, query: URLSearchParams, message: HttpBody): string[] {
    const { method } = this;
    const expectedVerb = method.type === "procedure" ? "POST" : "GET";
    const { parameters = { type: "params", properties: {} } } = method;
    return [
      ...(verb === expectedVerb ? [] : [`It is a ${method.type}, so it takes ${expectedVerb}.`]),
      ...this.checkValue(parameters, parseParams(query, parameters), "params"),
      ...this.checkBody(method.type === "procedure" ? method.input : undefined, message, "input"),
    ];
  }

  checkResponse(status: number, message: HttpBody): string[] {
    if (status < 300)
      return this.checkBody(
        this.method.type === "subscription" ? undefined : this.method.output,
        message,
        "output",
      );
    const body = parseJsonBody(message.body, "output");
    const name = isObject(body) ? body.error : undefined;
    if (typeof name !== "string")
      return [`It answered ${status} with no JSON that names an "error".`];
    const isListed =
      GENERAL_ERRORS.test(name) || this.method.errors?.some((error) => error.name === name);
    return isListed ? [] : [`The error ${quoteValue(name)} is not among those of the lexicon.`];
  }

  private checkBody(declared: Body | undefined, { type, body }: HttpBody, name: string): string[] {
    if (!declared) return body.length ? [`It has a body, and the lexicon has no ${name}.`] : [];
    if (
      !acceptsMime(
        declared.encoding.split(",").map((each) => each.trim()),
        type,
      )
    )
      return [`The ${name} must be ${declared.encoding}, and is ${type || "missing"}.`];
    if (!declared.schema || !isJsonBody(declared)) return [];
    const value = parseJsonBody(body, name);
    return value === undefined
      ? [`The ${name} is not JSON.`]
      : this.checkValue(declared.schema, value, name);
  }

  private checkValue(schema: Field | Params, value: unknown, name: string): string[] {
    const issues = this.catalog.inspector.validator.validate(
      { label: name, nsid: this.nsid, schema },
      value,
    );
    return issues.length ? [formatIssues(issues, name)] : [];
  }
}

/** Returns undefined if the body is not JSON. Throws if parsing it could exhaust the heap, which would end the process. */
function parseJsonBody(bytes: Uint8Array, name: string): unknown {
  if (!canParseWithinHeap(bytes)) {
    const message = `The ${name} is too large to check in memory: ${(bytes.length / 1e6).toFixed(1)} MB of JSON. Send less, for example in pages. ${formatHeapAdvice()}`;
    throw name === "input"
      ? new XrpcError(message, "PayloadTooLarge", 413)
      : new XrpcError(message, "UpstreamFailure", 502);
  }
  try {
    return JSON.parse(Buffer.from(bytes).toString());
  } catch {
    return undefined;
  }
}

function parseParams(query: URLSearchParams, { properties }: Params): object {
  const params = {};
  for (const name of new Set(query.keys())) {
    const field = getOwn(properties, name);
    const itemSchema = field?.type === "array" ? field.items : field;
    const values = query
      .getAll(name)
      .map((text) => (itemSchema ? parseParam(text, itemSchema) : text));
    setKey(params, name, field?.type === "array" || values.length > 1 ? values : values[0]);
  }
  return params;
}

/** Text that does not fit the parameter's type stays a string, so that the validator reports it. */
function parseParam(text: string, schema: Field): Json {
  switch (schema.type) {
    case "integer":
      return /^-?\d+$/.test(text) ? Number(text) : text;
    case "boolean":
      return /^(true|false)$/.test(text) ? text === "true" : text;
    case "string":
    case "bytes":
    case "cid-link":
    case "blob":
    case "array":
    case "object":
    case "ref":
    case "union":
    case "unknown":
      return text;
    default:
      schema satisfies never;
      return text;
  }
}
