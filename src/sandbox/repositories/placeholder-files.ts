import { encode as encodeJpeg } from "jpeg-js";
import { crc32, deflateSync } from "node:zlib";

const SIZES = [240, 64, 16, 1];

/** Paints a small landscape. The seed sets its colours and the position of the sun. */
function paintLandscape(seed: number, size: number): Buffer {
  const pixels = Buffer.alloc(size * size * 4, 255);
  const hue = seed * 2.4;
  const sun = 0.25 + ((seed * 0.37) % 0.5);
  for (let pixel = 0; pixel < size * size; pixel++) {
    const x = (pixel % size) / size;
    const y = Math.floor(pixel / size) / size;
    const hills = [0.62, 0.78].filter(
      (top, row) => y > top + 0.07 * Math.sin(x * (5 + row * 2) + seed + row * 2),
    ).length;
    const skyLight = Math.hypot(x - sun, y - 0.3) < 0.12 ? 240 : 165 + y * 70;
    const light = hills ? 150 - hills * 45 : skyLight;
    for (let channel = 0; channel < 3; channel++)
      pixels[pixel * 4 + channel] = Math.min(
        255,
        light + 38 * Math.cos(hue + channel * 2.1 + hills * 0.4),
      );
  }
  return pixels;
}

function encodePng(pixels: Buffer, size: number): Buffer {
  const uint32 = (value: number): Buffer => Buffer.from(value.toString(16).padStart(8, "0"), "hex");
  const chunk = (type: string, ...data: Buffer[]): Buffer => {
    const body = Buffer.concat([Buffer.from(type), ...data]);
    return Buffer.concat([uint32(body.length - 4), body, uint32(crc32(body))]);
  };
  const rows = Array.from({ length: size }, (_, y) => [
    Buffer.of(0),
    pixels.subarray(y * size * 4, (y + 1) * size * 4),
  ]);
  return Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    chunk("IHDR", uint32(size), uint32(size), Buffer.of(8, 6, 0, 0, 0)),
    chunk("IDAT", deflateSync(Buffer.concat(rows.flat()))),
    chunk("IEND"),
  ]);
}

/** Returns a valid image, or else a line of text. Browsers detect the format from the bytes, so rarer image types get a PNG. */
export function createPlaceholderFile(mimeType: string, seed: number, maxSize = Infinity): Buffer {
  const text =
    mimeType === "image/svg+xml"
      ? `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2"><circle cx="1" cy="1" r="1" fill="hsl(${seed * 47} 60% 60%)"/></svg>`
      : `Sample ${seed} of ${mimeType}.\n`;
  for (const size of /^image\/(?!svg)/.test(mimeType) ? SIZES : []) {
    const pixels = paintLandscape(seed, size);
    const image =
      mimeType === "image/jpeg"
        ? encodeJpeg({ data: pixels, width: size, height: size }, 80).data
        : encodePng(pixels, size);
    if (image.length <= maxSize) return image;
  }
  return Buffer.from(text.slice(0, maxSize));
}
