export interface NetworkSettings {
  /** A PDS to use in place of the one in the DID document. */
  service?: string;
  plcUrl?: string;
  /** An IP address, with an optional port. */
  dnsServer?: string;
  timeoutMs: number;
  /** The maximum size of one response. */
  maxBytes?: number;
  /** Called when a request is delayed, such as by a rate limit. */
  onWait(message: string): void;
}
