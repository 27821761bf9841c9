import { Client, simpleFetchHandler, type FetchHandler } from "@atcute/client";
import { isObject } from "../common/json.js";
import { NetworkError, reasonFor } from "./errors.js";
import { guardedFetch } from "./http.js";
import type { Settings } from "./settings.js";

/** The server responded with an XRPC error. */
export class XrpcResponseError extends NetworkError {
  constructor(
    message: string,
    readonly status: number,
    readonly error: string,
  ) {
    super(message);
  }
}

type Call = (
  method: string,
  options: object,
) => Promise<{ ok: boolean; status: number; data: unknown }>;

/** An XRPC client that trusts no server: each response is typed only as an object, for the caller to check. */
export class Xrpc {
  // The library's own types would need the atproto lexicons as another dependency, for just five methods.
  private readonly client: { get: Call; post: Call };

  constructor(
    handler: FetchHandler,
    private readonly service: string,
    private readonly redact = (text: string): string => text,
  ) {
    this.client = new Client({ handler }) as unknown as { get: Call; post: Call };
  }

  static anonymous(service: string, settings: Settings): Xrpc {
    return new Xrpc(simpleFetchHandler({ service, fetch: guardedFetch(settings) }), service);
  }

  get(method: string, params: object): Promise<Record<string, unknown>> {
    return this.answerOf(method, this.client.get(method, { params }));
  }

  post(method: string, input: object): Promise<Record<string, unknown>> {
    return this.answerOf(method, this.client.post(method, { input }));
  }

  malformed(method: string): NetworkError {
    return new NetworkError(
      `${this.service} gave a malformed answer to ${method}. Check that it is a PDS.`,
    );
  }

  private async answerOf(method: string, call: ReturnType<Call>): Promise<Record<string, unknown>> {
    const { ok, status, data } = await call.catch((error: unknown) => {
      if (error instanceof SyntaxError || error instanceof TypeError) throw this.malformed(method);
      throw new NetworkError(this.redact(reasonFor(error)));
    });
    if (!isObject(data)) throw this.malformed(method);
    if (ok) return data;
    const reason = this.redact(`${String(data.error)}: ${String(data.message ?? status)}`);
    throw new XrpcResponseError(
      `${this.service} refused ${method} (${reason}).`,
      status,
      String(data.error),
    );
  }
}
