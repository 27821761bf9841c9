import { isObject, own, setKey, show, type Json } from "../../common/json.js";
import { heapAdvice } from "../../disk/data/heap.js";
import { canParse } from "../../disk/data/value-size.js";
import { isJsonBody } from "../../generators/fields.js";
import type { Body, Field, MethodDef, Params } from "../../lexicon/types.js";
import { acceptsMime } from "../../lexicon/values.js";
import { describeFaults, type Catalog } from "../catalog.js";
import { XrpcError } from "../xrpc-error.js";

/** The errors that any method may give. */
const GENERAL_ERRORS =
  /^(InvalidRequest|ExpiredToken|InvalidToken|Auth\w*|Forbidden|\w*NotSupported|PayloadTooLarge|UnsupportedMediaType|RateLimitExceeded|InternalServerError|MethodNotImplemented|Upstream\w+|NotEnoughResources|Bad(Jwt\w*|Expiration)|Jwt\w+|NotAcceptable)$/;

export interface Message {
  type: string;
  body: Uint8Array;
}

/** Says how a call of one of the user's methods, or its answer, breaks the lexicon. */
export class Contract {
  constructor(
    private readonly catalog: Catalog,
    private readonly nsid: string,
    private readonly method: MethodDef,
  ) {}

  ofRequest(verb: string, query: URLSearchParams, message: Message): string[] {
    const { method } = this;
    const wanted = method.type === "procedure" ? "POST" : "GET";
    const { parameters = { type: "params", properties: {} } } = method;
    return [
      ...(verb === wanted ? [] : [`It is a ${method.type}, so it takes ${wanted}.`]),
      ...this.ofValue(parameters, paramsIn(query, parameters), "params"),
      ...this.ofBody(method.type === "procedure" ? method.input : undefined, message, "input"),
    ];
  }

  ofResponse(status: number, message: Message): string[] {
    if (status < 300)
      return this.ofBody(
        this.method.type === "subscription" ? undefined : this.method.output,
        message,
        "output",
      );
    const body = parsed(message.body, "output");
    const name = isObject(body) ? body.error : undefined;
    if (typeof name !== "string")
      return [`It answered ${status} with no JSON that names an "error".`];
    const isListed =
      GENERAL_ERRORS.test(name) || this.method.errors?.some((error) => error.name === name);
    return isListed ? [] : [`The error ${show(name)} is not among those of the lexicon.`];
  }

  private ofBody(declared: Body | undefined, { type, body }: Message, name: string): string[] {
    if (!declared) return body.length ? [`It has a body, and the lexicon has no ${name}.`] : [];
    if (
      !acceptsMime(
        declared.encoding.split(",").map((each) => each.trim()),
        type,
      )
    )
      return [`The ${name} must be ${declared.encoding}, and is ${type || "missing"}.`];
    if (!declared.schema || !isJsonBody(declared)) return [];
    const value = parsed(body, name);
    return value === undefined
      ? [`The ${name} is not JSON.`]
      : this.ofValue(declared.schema, value, name);
  }

  private ofValue(schema: Field | Params, value: unknown, name: string): string[] {
    const faults = this.catalog.inspector.validator.validate(
      { label: name, nsid: this.nsid, schema },
      value,
    );
    return faults.length ? [describeFaults(faults, name)] : [];
  }
}

/** Undefined if it is not JSON. Throws if parsing it could exhaust the heap, which would end the process. */
function parsed(bytes: Uint8Array, name: string): unknown {
  if (!canParse(bytes)) {
    const message = `The ${name} is too large to check in memory: ${(bytes.length / 1e6).toFixed(1)} MB of JSON. Send less, for example in pages. ${heapAdvice()}`;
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

/** Text that is not of its parameter's type stays text, for the validator to name. */
function paramsIn(query: URLSearchParams, { properties }: Params): object {
  const params = {};
  for (const name of new Set(query.keys())) {
    const field = own(properties, name);
    const { type } = (field?.type === "array" ? field.items : field) ?? {};
    const values = query.getAll(name).map((text): Json => {
      if (type === "integer" && /^-?\d+$/.test(text)) return Number(text);
      return type === "boolean" && /^(true|false)$/.test(text) ? text === "true" : text;
    });
    setKey(params, name, field?.type === "array" || values.length > 1 ? values : values[0]);
  }
  return params;
}
