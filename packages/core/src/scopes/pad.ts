import type { CodeInput, Format, FormatRequest } from '@rx-v4l2/ioctl';
import type { Observable } from 'rxjs';
import { PadPort } from '../device/pad-port';
import type { OpenSubdev } from '../device/subdev';
import type { Scoped, Target } from '../device/target';
import { record, wholeNumber } from '../values/arguments';
import type {
  CodeInfo,
  Fraction,
  FrameInterval,
  FrameSize,
  Mode,
  Rectangle,
  SelectionTarget,
  Size,
  WhichOption,
} from '../values/types';
import { TargetMethods } from './target-methods';

/**
 * A *pad*: one of the numbered points at which pictures enter or leave a sub-device. A sensor usually has one, pad 0.
 * Where a pad carries several streams, this object stands for one of them.
 *
 * With `{ which: 'try' }`, a method works on a scratch copy of the sub-device's settings, and not on the hardware. That
 * copy lasts as long as the scope, so a method sees the effect of earlier trials on the sub-device's other pads.
 */
export interface Pad extends Target {
  /** The pad's number within the sub-device. */
  readonly index: number;
  /** The stream's number on the pad. It is 0 unless the sub-device carries several streams. */
  readonly stream: number;
  /**
   * Emits each bus code that the pad offers. A bus code names the way that pixels travel between pieces of hardware.
   */
  codes(options?: WhichOption): Observable<CodeInfo>;
  /** Emits each size, or range of sizes, that the driver lists for a code. */
  frameSizes(code: CodeInput, options?: WhichOption): Observable<FrameSize>;
  /** Emits each frame interval (the seconds from one frame to the next) that the driver lists for a code and size. */
  frameIntervals(format: Size & { readonly code: CodeInput }, options?: WhichOption): Observable<FrameInterval>;
  /** Emits every combination of code, size and frame interval that the driver lists, without repeats. */
  modes(options?: WhichOption): Observable<Mode>;
  /** Emits the format that the pad is set to. */
  getFormat(options?: WhichOption): Observable<Format>;
  /** Sets a format, and emits the one that the driver chose. A driver adjusts a format that it cannot give. */
  setFormat(format: FormatRequest, options?: WhichOption): Observable<Format>;
  /** Emits the frame interval that the pad is set to. */
  getFrameInterval(options?: WhichOption): Observable<Fraction>;
  /**
   * Sets the frame interval, and emits the one that the driver chose. Before Linux 6.8 the kernel would apply an
   * interval that was only meant to be tried, so there `{ which: 'try' }` gives an error of the kind `unsupported`.
   */
  setFrameInterval(interval: Fraction, options?: WhichOption): Observable<Fraction>;
  /**
   * Emits one of the pad's rectangles, such as `'crop'`, the part of the picture that is kept, or its `'crop-bounds'`.
   */
  getSelection(target: SelectionTarget, options?: WhichOption): Observable<Rectangle>;
  /**
   * Sets the part of the picture to keep (`'crop'`) or the size to scale it to (`'compose'`), and emits the rectangle
   * that the driver chose.
   */
  setSelection(target: 'crop' | 'compose', rectangle: Rectangle, options?: WhichOption): Observable<Rectangle>;
}

/** The options of {@link Subdev.pad}, for a pad that carries several streams. */
export interface PadOptions {
  /**
   * The stream's number; 0 unless given. On a kernel whose streams API is missing or switched off, any other number
   * gives an error of the kind `unsupported`.
   */
  readonly stream?: number;
}

export class PadMethods extends TargetMethods<PadPort> implements Pad {
  readonly index: number;
  readonly stream: number;

  constructor({ scope, open }: Scoped<OpenSubdev>, index: number, options: PadOptions = {}) {
    const pad = wholeNumber("A pad's index", index);
    const stream = wholeNumber('stream', record('options', options, ['stream']).stream ?? 0);
    super({
      scope,
      *open() {
        return new PadPort(yield* open(), { pad, stream });
      },
    });
    this.index = pad;
    this.stream = stream;
  }
}
