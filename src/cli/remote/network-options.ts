import { isIP } from "node:net";
import { UsageError } from "../../common/errors.js";
import type { NetworkSettings } from "../../network/settings.js";
import type { Flags } from "../command.js";
import { printNote } from "../terminal/output.js";

export const NETWORK_OPTIONS = {
  service: { type: "string" },
  "plc-url": { type: "string" },
  "dns-server": { type: "string" },
  timeout: { type: "string" },
} as const;

export const NETWORK_HELP = `Network options:
  --service <url>          The PDS, in place of the one in the DID document
  --plc-url <url>          The PLC directory. Default: https://plc.directory
  --dns-server <ip:port>   The DNS server. Default: the system's
  --timeout <seconds>      How long to wait for each request. Default: 20`;

export function parseNetworkFlags(flags: Flags<typeof NETWORK_OPTIONS>): NetworkSettings {
  const seconds = Number(flags.timeout ?? 20);
  if (!(seconds > 0 && seconds <= 3600))
    throw new UsageError("--timeout needs a number of seconds, up to 3600.");
  return {
    service: parseOrigin("--service", flags.service),
    plcUrl: parseOrigin("--plc-url", flags["plc-url"]),
    dnsServer: parseDnsServer(flags["dns-server"]),
    timeoutMs: Math.ceil(seconds * 1000),
    onWait: printNote,
  };
}

function parseOrigin(flag: string, text: string | undefined): string | undefined {
  if (text === undefined) return undefined;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // The value is not repeated, since it may hold a password.
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password) return url.origin;
  throw new UsageError(
    `${flag} needs an address such as https://example.com, with no login in it.`,
  );
}

function parseDnsServer(text: string | undefined): string | undefined {
  if (text === undefined || isIP(text)) return text;
  const [, host = "", port] = /^\[?(.+?)\]?:(\d+)$/.exec(text) ?? [];
  const address = host === "localhost" ? "127.0.0.1" : host;
  if (isIP(address) && Number(port) > 0 && Number(port) < 2 ** 16) {
    return isIP(address) === 6 ? `[${address}]:${port}` : `${address}:${port}`;
  }
  throw new UsageError(
    "--dns-server needs an IP address and an optional port, as in 127.0.0.1:5353.",
  );
}
