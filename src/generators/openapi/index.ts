import { computeFingerprint } from "../../common/fingerprint.js";
import { serialize } from "../../common/json.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { formatRef, getNsidGroup } from "../../lexicon/refs.js";
import { isMethod } from "../../lexicon/types.js";
import { getGeneratedMarker, type GeneratedFiles, type GeneratorInput } from "../generator.js";
import { UniqueNamer } from "../identifiers.js";
import { SchemaConverter, toSchemaKey } from "../json-schema/converter.js";
import { getOutputTitle } from "../selected-lexicons.js";
import { buildErrorResponse, OperationBuilder } from "./operations.js";

const OPENAPI_FILE = "openapi.json";

const PROXY_HEADER = {
  name: "atproto-proxy",
  in: "header",
  description:
    "For a call through the user's PDS: the service to forward it to, as a DID and the id of a service in it, such as `did:web:api.example.com#appview`.",
  required: false,
  schema: { type: "string", pattern: "^did:[^#]+#.+$" },
};

const SECURITY_SCHEMES = {
  bearer: {
    type: "http",
    scheme: "bearer",
    description:
      "A session's token, or a service token. Lexicons do not say which methods need one.",
  },
  oauth: {
    type: "http",
    scheme: "DPoP",
    description:
      "An OAuth access token, for a call through the user's PDS. It needs the `DPoP` header too.",
  },
  dpop: {
    type: "apiKey",
    in: "header",
    name: "DPoP",
    description:
      "A proof, signed anew for each request, that the client holds the access token's key (RFC 9449).",
  },
};

export function generateOpenApi(input: GeneratorInput): GeneratedFiles {
  const { index, chosen, server = "/" } = input;
  const names = assignComponentNames(index);
  const converter = new SchemaConverter(index, {
    getDefUri: ({ ref }) => `#/components/schemas/${names.get(ref)}`,
    getSharedSchemaUri: (name) => `#/components/schemas/atproto.${name}`,
    allowsExtensions: true,
  });
  const operations = new OperationBuilder(index, converter);
  // The methods of dependencies are left out, because this service does not serve them.
  const methods = chosen.flatMap(({ id, defs: { main } }) =>
    main && isMethod(main) ? [{ id, main }] : [],
  );
  const paths = methods.map(
    ({ id, main }) => [`/xrpc/${id}`, operations.buildPathItem(id, main)] as const,
  );

  const usedRefs = index.findReachableRefs(
    chosen.flatMap(({ id, defs }) =>
      Object.keys(defs).map((name) => formatRef({ nsid: id, name })),
    ),
  );
  const schemas = index.defs
    .filter(({ ref }) => usedRefs.has(ref))
    .map((found) => [names.get(found.ref) ?? "", converter.convertDef(found)] as const);
  const sharedSchemas = converter
    .buildUsedSharedSchemas()
    .map(([name, schema]) => [`atproto.${name}`, schema] as const);
  const text = serialize({
    openapi: "3.1.0",
    "x-generated": getGeneratedMarker("openapi", OPENAPI_FILE),
    info: {
      title: getOutputTitle(input),
      // Lexicons have no versions, so this hash only shows whether two files describe the same
      // ones.
      version: computeFingerprint(index.documents),
      description: "XRPC methods and data of the AT Protocol, from their lexicons.",
    },
    servers: [{ url: server }],
    security: [{}, { bearer: [] }, { oauth: [], dpop: [] }],
    tags: [...new Set(methods.map(({ id }) => getNsidGroup(id)))].map((name) => ({
      name,
      description: `The methods in ${name}.`,
    })),
    paths: Object.fromEntries(paths),
    components: {
      schemas: Object.fromEntries([...schemas, ...sharedSchemas]),
      responses: methods.length ? { Failure: buildErrorResponse([]) } : undefined,
      parameters: methods.some(({ main }) => main.type !== "subscription")
        ? { AtprotoProxy: PROXY_HEADER }
        : undefined,
      securitySchemes: SECURITY_SCHEMES,
    },
  });
  return new Map([[OPENAPI_FILE, text]]);
}

/** Names `com.example.post#view` as `com.example.post.view`, unless a lexicon has that name. */
function assignComponentNames({ defs }: LexiconIndex): Map<string, string> {
  const namer = new UniqueNamer([], "_");
  const mainsFirst = defs.toSorted((a, b) => Number(b.name === "main") - Number(a.name === "main"));
  return new Map(
    mainsFirst.map(({ ref }) => [ref, namer.take(toSchemaKey(ref.replace("#", ".")))]),
  );
}
