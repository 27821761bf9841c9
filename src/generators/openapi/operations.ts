import type { MethodPart } from "../../data/find-data-schema.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { getNsidGroup } from "../../lexicon/refs.js";
import type { Body, MethodDef, MethodError, Params } from "../../lexicon/types.js";
import { createExampleGetter, type ExampleGetter } from "../example-values.js";
import { getAnnotations, type SchemaConverter } from "../json-schema/converter.js";
import { describeFrames } from "../prose/describe-subscription-frames.js";
import { describeInMarkdown, markdownCode } from "../prose/doc-comments.js";

/** Converts XRPC methods to OpenAPI operations. */
export class OperationBuilder {
  private readonly getExample: ExampleGetter;

  constructor(
    private readonly index: LexiconIndex,
    private readonly converter: SchemaConverter,
  ) {
    this.getExample = createExampleGetter(index);
  }

  buildPathItem(nsid: string, method: MethodDef): object {
    const input = method.type === "procedure" ? method.input : undefined;
    const genericError = { $ref: "#/components/responses/Failure" };
    const parameters = [
      ...(method.parameters ? this.buildParameters(nsid, method.parameters) : []),
      // A PDS does not forward a WebSocket.
      ...(method.type === "subscription" ? [] : [{ $ref: "#/components/parameters/AtprotoProxy" }]),
    ];
    const operation = {
      operationId: nsid,
      tags: [getNsidGroup(nsid)],
      summary: nsid,
      ...getAnnotations(method),
      parameters: parameters.length ? parameters : undefined,
      requestBody: input && {
        ...getAnnotations(input),
        deprecated: undefined,
        required: true,
        content: this.buildContent(nsid, "input", input),
      },
      responses: {
        ...this.buildSuccessResponse(nsid, method),
        400: method.errors?.length ? buildErrorResponse(method.errors) : genericError,
        default: genericError,
      },
    };
    return { [method.type === "procedure" ? "post" : "get"]: operation };
  }

  private buildParameters(nsid: string, params: Params): object[] {
    return Object.entries(params.properties).map(([name, field]) => {
      const { description, deprecated, ...schema } = this.converter.convert(field, nsid);
      return {
        name,
        in: "query",
        description,
        deprecated,
        required: this.index.mustBePresent(params, name, nsid),
        ...(field.type === "array" && { style: "form", explode: true }),
        schema,
      };
    });
  }

  private buildSuccessResponse(nsid: string, method: MethodDef): object {
    if (method.type === "subscription") {
      const { description, schema } = method.message;
      const summary = `The connection becomes a WebSocket. Each frame is ${describeFrames(method)}. The JSON form of a message is in \`x-message\`.`;
      return {
        101: {
          description: `${summary}\n\n${describeInMarkdown(description)}`.trim(),
          "x-subprotocol": method.subprotocol,
          "x-message": this.converter.convert(schema, nsid),
        },
      };
    }
    const { output } = method;
    return {
      200: {
        description: describeInMarkdown(output?.description) || "Success.",
        content: output && this.buildContent(nsid, "output", output),
      },
    };
  }

  /** Includes an example, which mock servers use as their response. */
  private buildContent(ref: string, part: MethodPart, { encoding, schema }: Body): object {
    const types = encoding.split(",").map((type) => type.trim());
    const buildMediaType = (type: string): object =>
      schema
        ? { schema: this.converter.convert(schema, ref), example: this.getExample({ ref, part }) }
        : { schema: /[/+]json$/.test(type) ? {} : { format: "binary" } };
    return Object.fromEntries(types.map((type) => [type, buildMediaType(type)]));
  }
}

/** Allows any error name, because a service may return errors that the lexicon does not list. */
export function buildErrorResponse(errors: MethodError[]): object {
  const errorSchemas = errors.map((error) => ({ const: error.name, ...getAnnotations(error) }));
  const list = errors.map(({ name, description }) =>
    `- ${markdownCode(name)} ${describeInMarkdown(description).replaceAll("\n", "\n  ")}`.trim(),
  );
  const schema = {
    type: "object",
    required: ["error"],
    properties: {
      error: {
        type: "string",
        anyOf: errorSchemas.length ? [...errorSchemas, { type: "string" }] : undefined,
      },
      message: { type: "string" },
    },
  };
  return {
    description: list.length
      ? `The call failed. Its own errors are:\n\n${list.join("\n")}`
      : "The call failed.",
    content: {
      "application/json": { schema, example: { error: errors[0]?.name ?? "InvalidRequest" } },
    },
  };
}
