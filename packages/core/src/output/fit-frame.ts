// Checks a frame against an output node's format, and moves its lines to where the node expects them.
import { traitsOf, type Format } from '@rx-v4l2/ioctl';
import { leastBytes } from '../capture/damage';
import { sameSize } from '../values/agreement';
import { describeFormat, printable } from '../values/text';
import type { OutputFrame } from './output-frame';

/** The lines of one colour plane, and which plane of memory has them. */
interface Area {
  readonly plane: number;
  readonly start: number;
  readonly stride: number;
  readonly lines: number;
}

const strideOf = (format: Format, plane: number): number => format.planes?.[plane]?.bytesPerLine ?? 0;

/** Gives `undefined` for a format whose layout is not known, such as a tiled one. */
function areasOf(format: Format): Area[] | undefined {
  const { layout, cell } = traitsOf(format.code);
  if (!layout) return undefined;
  const first = { plane: 0, start: 0, stride: strideOf(format, 0), lines: format.height };
  if (layout.type !== 'planes') return [first];
  const lines = Math.ceil(format.height / cell[1]);
  const colours = layout.channels.map((letters, index) => {
    if (format.planes?.length !== 1) return { plane: index + 1, start: 0, stride: strideOf(format, index + 1), lines };
    // In one buffer, a plane of colour has the first plane's padding, in proportion, and follows the plane before it.
    const stride = Math.ceil((first.stride * letters.length) / cell[0]);
    return { plane: 0, start: first.stride * first.lines + index * stride * lines, stride, lines };
  });
  return [first, ...colours];
}

export class FrameFitter {
  private readonly isCompressed: boolean;
  /** The memory that lines are moved in. */
  private moved: Uint8Array[] | undefined;

  constructor(
    private readonly path: string,
    private readonly format: Format,
    /** The size of each plane of a buffer. */
    private readonly room: readonly number[],
  ) {
    this.isCompressed = traitsOf(format.code).family === 'compressed' || strideOf(format, 0) === 0;
  }

  /** Gives the bytes for each plane of a buffer, which are valid until the next call. */
  fit({ planes, format: own }: OutputFrame): readonly Uint8Array[] {
    const { format, room } = this;
    if (own && (own.code !== format.code || !sameSize(own, format)))
      throw this.refusal(`this frame is ${describeFormat(own)}. Set the node's format to suit, or convert the frame`);
    if (planes.length !== room.length)
      throw this.refusal(`that has ${room.length} planes in memory, where this frame has ${planes.length}`);
    const hasOtherLines = own?.planes?.some(({ bytesPerLine }, plane) => bytesPerLine !== strideOf(format, plane));
    if (own && hasOtherLines && !this.isCompressed) return this.moveLines(planes, own);
    this.checkLengths(planes, format);
    return planes.map((bytes, plane) => {
      const most = room[plane] ?? 0;
      if (bytes.length <= most) return bytes;
      // A camera may pad its buffers more than this node does. With no format, too many bytes are another picture.
      if (own && !this.isCompressed) return bytes.subarray(0, most);
      throw this.refusal(`plane ${plane} has room for ${most} bytes, where this frame has ${bytes.length}`);
    });
  }

  /** How many bytes to tell the driver of. Drivers and readers want an uncompressed frame at exactly its stated size. */
  lengthsOf(planes: readonly Uint8Array[]): number[] {
    return planes.map(({ length }, plane) =>
      this.isCompressed ? length : Math.min(this.format.planes?.[plane]?.sizeImage || length, this.room[plane] ?? 0),
    );
  }

  private checkLengths(planes: readonly Uint8Array[], format: Format): void {
    for (const [plane, { length }] of planes.entries()) {
      if (length === 0) throw this.refusal(`plane ${plane} of this frame is empty`);
      const least = this.isCompressed ? 0 : leastBytes(format, plane);
      if (length >= least) continue;
      throw this.refusal(
        `at ${strideOf(format, plane)} bytes a line, plane ${plane} needs ${least} bytes, where this frame has ${length}`,
      );
    }
  }

  private moveLines(planes: readonly Uint8Array[], own: Format): readonly Uint8Array[] {
    const sources = areasOf(own);
    const targets = areasOf(this.format);
    // No known format has less than a byte for each pixel of a line.
    if (!sources || !targets || strideOf(own, 0) < own.width || sources.some(({ stride }) => stride === 0)) {
      throw this.refusal(
        `its lines of ${strideOf(this.format, 0)} bytes cannot be made from this frame's lines of ${strideOf(own, 0)}`,
      );
    }
    this.checkLengths(planes, own);
    const moved = (this.moved ??= this.room.map((length) => new Uint8Array(length)));
    for (const [index, from] of sources.entries()) {
      const to = targets[index];
      const bytes = planes[from.plane];
      if (!to || !bytes) continue;
      const length = Math.min(from.stride, to.stride);
      for (let line = 0; line < to.lines; line++) {
        const start = from.start + line * from.stride;
        moved[to.plane]?.set(bytes.subarray(start, start + length), to.start + line * to.stride);
      }
    }
    return moved;
  }

  private refusal(reason: string): RangeError {
    return new RangeError(`${printable(this.path)} is set to ${describeFormat(this.format)}, and ${reason}.`);
  }
}
