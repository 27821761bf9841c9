import type { SubscriptionDef } from "../../lexicon/types.js";

const FRAME_DESCRIPTIONS = new Map([
  ["xrpc.v0.cbor", "a header and a message in CBOR"],
  ["xrpc.v1.cbor", "one object of CBOR, with the message as its payload"],
  ["xrpc.v1.json", "one object of JSON, with the message as its payload"],
]);

/** Completes the sentence "Each frame is …" for a subscription. */
export function describeFrames({ subprotocol = "xrpc.v0.cbor" }: SubscriptionDef): string {
  return FRAME_DESCRIPTIONS.get(subprotocol) ?? "encoded as its subprotocol says";
}

export function hasFrameHeaders({ subprotocol = "xrpc.v0.cbor" }: SubscriptionDef): boolean {
  return subprotocol === "xrpc.v0.cbor";
}
