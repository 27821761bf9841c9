import { didDocumentValidator, extractPdsUrl } from "@atproto/did";
import fc from "fast-check";
import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { fetchDidDocument } from "../../src/network/did-document.js";

const DID = `did:plc:${"a".repeat(24)}`;
const CONTEXT = "https://www.w3.org/ns/did/v1";
const pds = (more) => ({
  id: "#atproto_pds",
  type: "AtprotoPersonalDataServer",
  serviceEndpoint: "https://pds.example.com",
  ...more,
});
const key = (more) => ({
  id: "#atproto",
  type: "Multikey",
  controller: DID,
  publicKeyMultibase: "zabc",
  ...more,
});

test("every DID document that @atproto/did accepts gives the same PDS", async () => {
  const documents = fc.sample(
    fc.record(
      {
        id: fc.constant(DID),
        "@context": fc.constantFrom(CONTEXT, [CONTEXT]),
        alsoKnownAs: fc.constantFrom(
          [],
          ["at://a.example.com", "at://a.example.com"],
          ["https://a.example.com"],
        ),
        verificationMethod: fc.constantFrom(
          [key(), key()],
          [key({ controller: [DID] })],
          [key({ publicKeyMultibase: undefined })],
          [key({ publicKeyMultibase: "uAA" })],
        ),
        service: fc.constantFrom(
          [pds()],
          [pds({ id: `${DID}#atproto_pds`, serviceEndpoint: "https://pds.example.com:8443/" })],
          [
            pds({ id: "#other", serviceEndpoint: { a: "https://a.example.com" } }),
            pds({ serviceEndpoint: "https://pds.example.com/path" }),
          ],
        ),
      },
      { requiredKeys: ["id", "service"] },
    ),
    { seed: 1, numRuns: 60 },
  );
  let served;
  const server = createServer((_, response) =>
    response.setHeader("content-type", "application/json").end(JSON.stringify(served)),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const settings = {
    plcUrl: `http://127.0.0.1:${server.address().port}`,
    timeoutMs: 60_000,
    onWait() {},
  };

  for (served of documents)
    expect((await fetchDidDocument(DID, settings)).service).toBe(
      extractPdsUrl(didDocumentValidator.parse(served)).origin,
    );
  served = [];
  await expect(fetchDidDocument(DID, settings)).rejects.toThrow("DID document");
});
