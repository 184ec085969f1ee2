// What the tests of a virtual camera put in, and how they read what comes out.

/** A picture as `toRgb` emits it, of upright bars in these colours. */
export function barsPicture({ width, height }, bars) {
  const colourAt = (pixel) => bars[Math.floor(((pixel % width) * bars.length) / width)];
  const data = Uint8Array.from({ length: 3 * width * height }, (_, at) => colourAt(Math.floor(at / 3))[at % 3]);
  return { data, width, height, sequence: 0, timestamp: 0 };
}

/** By BT.601 in limited range, without the code under test. */
export function rgbFromI420(bytes, { width, height }) {
  const data = new Uint8ClampedArray(3 * width * height);
  const area = width * height;
  for (let line = 0; line < height; line++) {
    for (let column = 0; column < width; column++) {
      const pixel = line * width + column;
      const cell = (line >> 1) * (width / 2) + (column >> 1);
      const y = 1.164 * (bytes[pixel] - 16);
      const u = bytes[area + cell] - 128;
      const v = bytes[1.25 * area + cell] - 128;
      data[3 * pixel] = y + 1.596 * v;
      data[3 * pixel + 1] = y - 0.392 * u - 0.813 * v;
      data[3 * pixel + 2] = y + 2.017 * u;
    }
  }
  return { data, width, height };
}
