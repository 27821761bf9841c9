/** Estimates the memory that parsing will take. It depends on the number of values: `{},` is 3 bytes, and 64 once parsed. */

import { formatHeapAdvice, HEAP_LIMIT } from "./heap-limit.js";

/** Heap bytes for each value that is parsed and validated, and for each that is also copied and encoded. */
const BYTES_PER_VALUE = { checked: 160, stored: 500 };
/** Text is held twice, as the source and as parsed strings, at up to two bytes a character. */
const BYTES_PER_CHARACTER = 4;

const SPACE = 0x20;
const [QUOTE, BACKSLASH, NEWLINE, COMMA, BRACE, BRACKET] = Buffer.from('"\\\n,{[');

/** Counts roughly how many values a stream of JSON has, without parsing it. */
export class JsonValueCounter {
  private values = 0;
  /** The other bytes outside strings. In broken JSON each can be a syntax error, which takes memory too. */
  private others = 0;
  private isInString = false;
  private isEscaped = false;

  /** Returns the count so far. */
  add(bytes: Uint8Array): number {
    for (let offset = 0; offset < bytes.length; offset++) {
      const byte = bytes[offset] ?? 0;
      if (this.isInString) {
        // A string that is not closed ends with its line.
        this.isInString = byte !== NEWLINE && (this.isEscaped || byte !== QUOTE);
        this.isEscaped = !this.isEscaped && byte === BACKSLASH;
      } else if (byte === COMMA || byte === BRACE || byte === BRACKET) this.values++;
      else if (byte > SPACE) {
        this.others++;
        this.isInString = byte === QUOTE;
      }
    }
    return this.values;
  }

  /** The number of values, or an equivalent cost if the text turns out not to be JSON. */
  get worstCase(): number {
    return Math.max(this.values, this.others / 6);
  }

  reset(): void {
    this.values = this.others = 0;
  }
}

export function countCborValues(bytes: Uint8Array): number {
  let count = 0;
  for (let offset = 0; offset < bytes.length; count++) {
    const head = bytes[offset++] ?? 0;
    const type = head >> 5;
    const info = head & 31;
    let argument = info < 24 ? info : 0;
    for (let remaining = info < 24 ? 0 : 2 ** (info - 24); remaining > 0; remaining--)
      argument = argument * 256 + (bytes[offset++] ?? 0);
    // Byte strings and text strings are followed by their content.
    if (type === 2 || type === 3) offset += argument;
  }
  return count;
}

/** Whether this JSON can be parsed and validated in half of the heap. */
export function canParseWithinHeap(json: Uint8Array): boolean {
  const values = new JsonValueCounter().add(json);
  return values * BYTES_PER_VALUE.checked + json.length * BYTES_PER_CHARACTER <= HEAP_LIMIT / 2;
}

/** The maximum number of values in one record, or one page of records. */
export function getMaxValuesInRecord(): number {
  return Math.floor(HEAP_LIMIT / 2 / BYTES_PER_VALUE.stored);
}

export function formatTooManyValues(): string {
  return `One record or page has more than ${getMaxValuesInRecord().toLocaleString("en")} values, which is too many to hold in memory. Split it up. ${formatHeapAdvice()}`;
}
