import { Client, simpleFetchHandler, type FetchHandler } from "@atcute/client";
import { isObject } from "../common/json.js";
import { describeNetworkError, NetworkError } from "./errors.js";
import { createGuardedFetch } from "./guarded-fetch.js";
import type { NetworkSettings } from "./settings.js";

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
export class XrpcClient {
  // The library's own types would need the atproto lexicons as another dependency, for just five methods.
  private readonly client: { get: Call; post: Call };

  constructor(
    handler: FetchHandler,
    private readonly service: string,
    private readonly redact = (text: string): string => text,
  ) {
    this.client = new Client({ handler }) as unknown as { get: Call; post: Call };
  }

  static anonymous(service: string, settings: NetworkSettings): XrpcClient {
    return new XrpcClient(
      simpleFetchHandler({ service, fetch: createGuardedFetch(settings) }),
      service,
    );
  }

  get(method: string, params: object): Promise<Record<string, unknown>> {
    return this.readResponse(method, this.client.get(method, { params }));
  }

  post(method: string, input: object): Promise<Record<string, unknown>> {
    return this.readResponse(method, this.client.post(method, { input }));
  }

  malformedResponseError(method: string): NetworkError {
    return new NetworkError(
      `${this.service} gave a malformed answer to ${method}. Check that it is a PDS.`,
    );
  }

  private async readResponse(
    method: string,
    call: ReturnType<Call>,
  ): Promise<Record<string, unknown>> {
    const { ok, status, data } = await call.catch((error: unknown) => {
      if (error instanceof SyntaxError || error instanceof TypeError)
        throw this.malformedResponseError(method);
      throw new NetworkError(this.redact(describeNetworkError(error)));
    });
    if (!isObject(data)) throw this.malformedResponseError(method);
    if (ok) return data;
    const reason = this.redact(`${String(data.error)}: ${String(data.message ?? status)}`);
    throw new XrpcResponseError(
      `${this.service} refused ${method} (${reason}).`,
      status,
      String(data.error),
    );
  }
}
