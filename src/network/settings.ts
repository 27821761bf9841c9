export interface Settings {
  /** A PDS to use in place of the one in the DID document. */
  service?: string;
  plcUrl?: string;
  /** An IP address, with an optional port. */
  dnsServer?: string;
  timeoutMs: number;
  /** The most that one answer may hold. */
  maxBytes?: number;
  /** Told when work is held up, as by a rate limit. */
  onWait(message: string): void;
}
