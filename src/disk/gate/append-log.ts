import {
  closeSync,
  constants,
  fstatSync,
  ftruncateSync,
  openSync,
  readSync,
  writeSync,
} from "node:fs";
import { crc32 } from "node:zlib";
import { Failure } from "../../common/failure.js";
import { shownPath } from "../read.js";

/** The lengths of the JSON and of the bytes, the checksum of those, and that of these three numbers. */
const HEAD = 16;

/** A file of entries, each some JSON and some bytes. An entry is there whole or not at all. */
export class AppendLog {
  private readonly file: number;
  private size = 0;
  private hasRemnant = false;

  /** @param remedy What to do if the file is damaged. */
  constructor(
    private readonly path: string,
    private readonly remedy: string,
  ) {
    this.file = openSync(path, constants.O_RDWR | constants.O_CREAT, 0o600);
  }

  /** Read them all before adding one. The last may have been cut short by a kill, and is then dropped. */
  *entries(): Generator<[json: unknown, bytes: Buffer]> {
    const { size } = fstatSync(this.file);
    while (this.size + HEAD <= size) {
      const head = this.read(this.size, HEAD);
      const [jsonLength, bytesLength] = [head.readUInt32BE(0), head.readUInt32BE(4)];
      if (crc32(head.subarray(0, 12)) !== head.readUInt32BE(12)) throw this.damage();
      if (this.size + HEAD + jsonLength + bytesLength > size) break;
      const body = this.read(this.size + HEAD, jsonLength + bytesLength);
      if (crc32(body) !== head.readUInt32BE(8)) throw this.damage();
      this.size += HEAD + body.length;
      yield [JSON.parse(body.toString("utf8", 0, jsonLength)), body.subarray(jsonLength)];
    }
    this.hasRemnant = this.size < size;
  }

  /** Once it returns, the entry outlives the process. */
  append(json: unknown, bytes: Uint8Array = new Uint8Array()): void {
    if (fstatSync(this.file).nlink === 0)
      throw new Failure("it was deleted while in use, so restart");
    const text = Buffer.from(JSON.stringify(json));
    const entry = Buffer.concat([Buffer.alloc(HEAD), text, bytes]);
    entry.writeUInt32BE(text.length, 0);
    entry.writeUInt32BE(bytes.length, 4);
    entry.writeUInt32BE(crc32(entry.subarray(HEAD)), 8);
    entry.writeUInt32BE(crc32(entry.subarray(0, 12)), 12);
    if (this.hasRemnant) ftruncateSync(this.file, this.size);
    this.hasRemnant = true;
    for (let done = 0; done < entry.length; )
      done += writeSync(this.file, entry, done, entry.length - done, this.size + done);
    this.hasRemnant = false;
    this.size += entry.length;
  }

  close(): void {
    closeSync(this.file);
  }

  private read(position: number, length: number): Buffer {
    const buffer = Buffer.allocUnsafe(length);
    return buffer.subarray(0, readSync(this.file, buffer, 0, length, position));
  }

  private damage(): Failure {
    return new Failure(`${shownPath(this.path)} is damaged at byte ${this.size}. ${this.remedy}`);
  }
}
