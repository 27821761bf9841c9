/** `GET` also matches HEAD. */
type RouteMethod = "GET" | "POST" | "PUT" | "DELETE" | "ANY";

/** The named parts of a path. An optional part that is absent is undefined. */
export type PathParams = Partial<Record<string, string>>;

/**
 * A string pattern must match the entire path. In it, `:name` is one segment, which may be empty, `*` is any text,
 * and `{…}` is optional. The named groups of a regular expression become parameters too.
 */
export type Route<Handler> = [method: RouteMethod, pattern: string | RegExp, handler: Handler];

/** Finds the first route that matches a request. */
export class RouteTable<Handler> {
  private readonly routes: { method: RouteMethod; pattern: RegExp; handler: Handler }[];

  constructor(routes: Route<Handler>[]) {
    this.routes = routes.map(([method, pattern, handler]) => ({
      method,
      pattern: typeof pattern === "string" ? compilePattern(pattern) : pattern,
      handler,
    }));
  }

  match(
    requestMethod: string | undefined,
    path: string,
  ): { handler: Handler; params: PathParams } | undefined {
    const method = requestMethod === "HEAD" ? "GET" : requestMethod;
    for (const route of this.routes) {
      if (route.method !== "ANY" && route.method !== method) continue;
      const match = route.pattern.exec(path);
      if (match) return { handler: route.handler, params: match.groups ?? {} };
    }
    return undefined;
  }
}

function compilePattern(pattern: string): RegExp {
  const source = pattern
    .replace(/[.+?^$()[\]|\\]/g, "\\$&")
    .replaceAll("*", ".*")
    .replace(/:(\w+)/g, "(?<$1>[^/]*)")
    .replaceAll("{", "(?:")
    .replaceAll("}", ")?");
  return new RegExp(`^${source}$`);
}
