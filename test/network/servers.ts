import dnsPacket from "dns-packet";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";

/** A DNS server on loopback. A name maps to its TXT strings, or to "SERVFAIL" or "SILENCE". */
export async function startDns() {
  const zone = new Map();
  const socket = createSocket("udp4").on("message", (message, from) => {
    const { id, questions } = dnsPacket.decode(message);
    const { name } = questions[0];
    const entry = zone.get(name.toLowerCase());
    if (entry === "SILENCE") return;
    const code = entry === "SERVFAIL" ? 2 : entry ? 0 : 3;
    const answers = code ? [] : entry.map((data) => ({ type: "TXT", name, data }));
    const flags = dnsPacket.AUTHORITATIVE_ANSWER | dnsPacket.RECURSION_AVAILABLE | code;
    socket.send(
      dnsPacket.encode({ type: "response", id, flags, questions, answers }),
      from.port,
      from.address,
    );
  });
  await once(socket.bind(0, "127.0.0.1"), "listening");
  return { zone, address: `127.0.0.1:${socket.address().port}`, close: () => socket.close() };
}

export const xrpcError = (status, error, headers = {}) =>
  Response.json({ error, message: error }, { status, headers });

/**
 * A proxy in front of the real PDS, which counts calls and can simulate failures.
 * `intercept` gets each call, and returns a response, or nothing to let it through.
 */
export async function startProxy(target, intercept = () => {}) {
  const calls = [];
  const server = createServer(async (request, response) => {
    const body = await buffer(request);
    const method = request.url.split("?")[0].replace("/xrpc/", "").split(".").at(-1);
    const forward = (url = request.url) => {
      const { authorization, "content-type": type } = request.headers;
      const headers = JSON.parse(JSON.stringify({ authorization, "content-type": type }));
      return fetch(target + url, {
        method: request.method,
        headers,
        body: body.length ? body : undefined,
      });
    };
    calls.push({ method, body });
    const count = calls.filter((call) => call.method === method).length;
    const answer =
      (await intercept({ method, count, body, forward, request })) ?? (await forward());
    const headers = [...answer.headers].filter(
      ([name]) => !/^(content-(length|encoding)|transfer-encoding)$/.test(name),
    );
    response
      .writeHead(answer.status, Object.fromEntries(headers))
      .end(Buffer.from(await answer.arrayBuffer()));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  return {
    port,
    url: `http://127.0.0.1:${port}`,
    batches: () =>
      calls
        .filter(({ method }) => method === "applyWrites")
        .map(({ body }) => JSON.parse(body).writes.length),
    methods: () => calls.map(({ method }) => method),
    close: () => server.close().closeAllConnections(),
  };
}
