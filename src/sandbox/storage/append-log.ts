import { closeSync, fstatSync, openSync, readSync, truncateSync, writeFileSync } from "node:fs";
import { crc32 } from "node:zlib";
import { UserError } from "../../common/errors.js";

/** Four 32-bit numbers: the JSON's length, the bytes' length, a checksum of both, and a checksum of these three numbers. */
const HEADER_BYTES = 16;
/** How the JSON of every entry starts. After damage, the next entry is found by searching for it. */
const JSON_START = '{"';
const SEARCH_WINDOW = 65_536;

export interface LogEntry {
  json: unknown;
  bytes: Buffer;
  start: number;
  end: number;
}

/** A range of the file that holds no usable entry. */
export interface DamagedRange {
  start: number;
  end: number;
}

export function encodeEntry(json: object, bytes: Uint8Array): Buffer {
  const text = Buffer.from(JSON.stringify(json));
  const entry = Buffer.concat([Buffer.alloc(HEADER_BYTES), text, bytes]);
  entry.writeUInt32BE(text.length, 0);
  entry.writeUInt32BE(bytes.length, 4);
  entry.writeUInt32BE(crc32(entry.subarray(HEADER_BYTES)), 8);
  entry.writeUInt32BE(crc32(entry.subarray(0, 12)), 12);
  return entry;
}

/** A file of entries, each a JSON object and some bytes. An entry is read completely or not at all. */
export class AppendLog {
  /** The size that this process expects. Any other means that something else has written to the file. */
  size: number;
  private readonly file: number;

  constructor(private readonly path: string) {
    // In append mode, even a write that races with another process cannot overwrite an entry.
    this.file = openSync(path, "a+", 0o600);
    this.size = fstatSync(this.file).size;
  }

  /** Yields every intact entry, and the damaged ranges between them, in file order. */
  *contents(): Generator<LogEntry | DamagedRange> {
    for (let start = 0; start < this.size; ) {
      const entry = this.readEntry(start);
      const end = entry?.end ?? this.findEntryAfter(start);
      yield entry ?? { start, end };
      start = end;
    }
  }

  /** Once this returns, the entry survives a crash of the process. */
  append(entry: Buffer): void {
    this.assertUnchanged();
    try {
      writeFileSync(this.file, entry);
    } catch (error) {
      truncateSync(this.path, this.size);
      throw error;
    }
    this.size += entry.length;
  }

  truncate(size: number): void {
    this.assertUnchanged();
    // By path, because Windows cannot truncate a file through a handle in append mode.
    truncateSync(this.path, size);
    this.size = size;
  }

  assertUnchanged(): void {
    const { nlink, size } = fstatSync(this.file);
    if (nlink === 0) throw new UserError("it was deleted while in use, so restart the sandbox");
    if (size !== this.size)
      throw new UserError("another process has changed its log, so restart the sandbox");
  }

  read(position: number, length: number): Buffer {
    const buffer = Buffer.allocUnsafe(length);
    return buffer.subarray(0, readSync(this.file, buffer, 0, length, position));
  }

  close(): void {
    closeSync(this.file);
  }

  private readEntry(position: number): LogEntry | undefined {
    const header = this.read(position, HEADER_BYTES);
    if (header.length < HEADER_BYTES || !isHeader(header)) return undefined;
    const jsonLength = header.readUInt32BE(0);
    const bytesLength = header.readUInt32BE(4);
    const end = position + HEADER_BYTES + jsonLength + bytesLength;
    if (end > this.size) return undefined;
    const body = this.read(position + HEADER_BYTES, jsonLength + bytesLength);
    if (crc32(body) !== header.readUInt32BE(8)) return undefined;
    try {
      const json: unknown = JSON.parse(body.toString("utf8", 0, jsonLength));
      return { json, bytes: body.subarray(jsonLength), start: position, end };
    } catch {
      return undefined;
    }
  }

  /** Returns the position of the next intact entry, or else the end of the file. */
  private findEntryAfter(position: number): number {
    for (let base = position + 1; base < this.size; base += SEARCH_WINDOW) {
      const window = this.read(base, SEARCH_WINDOW + HEADER_BYTES + JSON_START.length);
      for (let at = HEADER_BYTES; (at = window.indexOf(JSON_START, at)) !== -1; at++) {
        const start = at - HEADER_BYTES;
        if (isHeader(window.subarray(start, at)) && this.readEntry(base + start))
          return base + start;
      }
    }
    return this.size;
  }
}

function isHeader(header: Buffer): boolean {
  return crc32(header.subarray(0, 12)) === header.readUInt32BE(12);
}
