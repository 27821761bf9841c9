import type { SandboxContext } from "../context.js";
import { getMediaType, type HttpCall, type Reply } from "../http/request-response.js";
import { RouteTable, type PathParams } from "../http/route-table.js";
import { XrpcError } from "../xrpc-error.js";
import type { Services } from "../xrpc/define-method.js";
import { getScript, getStylesheet } from "./assets.js";
import { markup } from "./html.js";
import { pageReply, type Page } from "./layout.js";
import * as handlers from "./route-handlers.js";

type Handler = (request: handlers.PageRequest) => Reply | Page | Promise<Reply | Page>;

/** These are tried first, and match the path exactly as it was sent. */
const ASSET_ROUTES = new RouteTable<Handler>([
  ["GET", "/pages.css", getStylesheet],
  ["GET", "/pages.js", getScript],
  ["GET", "/docs", () => ({ status: 302, headers: { location: "/docs/" } })],
  ["GET", /^\/docs\/(?<file>.*)$/, handlers.getReferenceFile],
]);

/** These run before `PAGE_ROUTES`, so a path that names something unknown gets the same 404 with any method. */
const PATH_CHECKS = new RouteTable<(context: SandboxContext, params: PathParams) => unknown>([
  ["ANY", "/methods{/:nsid{/*}}", handlers.requireMethod],
  ["ANY", "/records{/:collection{/new}}", handlers.requireCollection],
  ["ANY", "/records/:collection/:repo{/:rkey{/*}}", handlers.requireRecordAddress],
]);

const RECORD = "/records/:collection/:repo/:rkey";

/** These match the path without its trailing slash, so the home page's is empty. */
const PAGE_ROUTES = new RouteTable<Handler>([
  ["GET", "", handlers.getHomePage],

  ["GET", "/records/:collection", handlers.getCollection],
  ["GET", "/records/:collection/new", handlers.getNewRecordForm],
  ["POST", "/records/:collection{/new}", handlers.postRecord],
  ["ANY", "/records/:collection/new", handlers.methodNotAllowed],
  ["GET", RECORD, handlers.getRecord],
  ["GET", `${RECORD}/edit`, handlers.getEditRecordForm],
  ["PUT", RECORD, handlers.replaceRecord],
  ["POST", RECORD, handlers.replaceRecord],
  ["DELETE", RECORD, handlers.removeRecord],
  ["ANY", RECORD, handlers.recordMethodNotAllowed],

  ["GET", "/methods/:nsid{/*}", handlers.getMethodForm],
  ["POST", "/methods/:nsid", handlers.postMethodCall],
  ["GET", "/lexicons{/*}", handlers.getLexicons],
  ["GET", "/choices{/*}", handlers.getLinkChoices],
  ["GET", "/blobs/:cid{/*}", handlers.getBlob],
  ["POST", "/blobs{/:ignored}", handlers.postBlob],
  ["POST", "/samples{/}", handlers.postSampleRecords],
  ["POST", "/samples/:nsid", handlers.postSampleValue],

  ["GET", "*", handlers.notFound],
  ["POST", "*", handlers.notFound],
  ["ANY", "{/:first{/:second}}", handlers.methodNotAllowed],
]);

/** Serves the pages, and JSON at the same paths. */
export async function handlePageRequest(services: Services, call: HttpCall): Promise<Reply> {
  const { method = "GET", headers } = call.request;
  const isReading = method === "GET" || method === "HEAD";
  if (!isReading) assertSameOrigin(call);
  try {
    const result = await dispatch(services, call);
    return "main" in result ? pageReply(services.context, result) : result;
  } catch (error) {
    if (error instanceof XrpcError && isReading && /html/.test(headers.accept ?? ""))
      return pageReply(services.context, errorPage(error));
    throw error;
  }
}

function dispatch(services: Services, call: HttpCall): ReturnType<Handler> {
  const { request, url } = call;
  let route = ASSET_ROUTES.match(request.method, url.pathname);
  if (!route) {
    const path = url.pathname.replace(/%3A/gi, ":").replace(/%7E/gi, "~").replace(/\/$/, "");
    const check = PATH_CHECKS.match(request.method, path);
    check?.handler(services.context, check.params);
    route = PAGE_ROUTES.match(request.method, path);
  }
  if (!route) return handlers.notFound();
  return route.handler({
    ...services,
    call,
    params: route.params,
    query: url.searchParams,
    wantsJson: wantsJson(call),
  });
}

/** Writes here need no login, so even another app on this machine must not be able to make a browser send one. */
function assertSameOrigin({ request: { headers }, url }: HttpCall): void {
  const isOtherOrigin = (headers.origin ?? url.origin) !== url.origin;
  if (isOtherOrigin || /site$/.test(headers["sec-fetch-site"] ?? ""))
    throw new XrpcError(
      "Only the sandbox's own pages may write here. An app logs in, and uses XRPC.",
      "Forbidden",
      403,
    );
}

function wantsJson({ request }: HttpCall): boolean {
  const { accept = "" } = request.headers;
  return (
    getMediaType(request) === "application/json" || (/json/.test(accept) && !/html/.test(accept))
  );
}

function errorPage({ status, message }: XrpcError): Page {
  const title = status === 404 ? "Not found" : "That did not work";
  return {
    title,
    status,
    main: markup`<h1>${title}</h1><p>${message}</p><p><a href="/">Back to the start</a></p>`,
  };
}
