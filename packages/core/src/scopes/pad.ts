import type { CodeInput, Format, FormatRequest } from '@rx-v4l2/ioctl';
import type { Observable } from 'rxjs';
import { PadPort } from '../device/pad-port';
import type { OpenSubdev } from '../device/subdev';
import type { Inside, Target } from '../device/target';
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
 * One stream of a sub-device's pad. With `{ which: 'try' }`, a method works on the trial state of the scope's handle,
 * and so sees earlier trials on the sub-device's other pads.
 */
export interface Pad extends Target {
  /** Its number within the sub-device. */
  readonly index: number;
  /** 0 unless the sub-device routes streams. */
  readonly stream: number;
  /** The bus codes on offer. */
  codes(options?: WhichOption): Observable<CodeInfo>;
  /** The sizes of a code, as the driver lists them. */
  frameSizes(code: CodeInput, options?: WhichOption): Observable<FrameSize>;
  /** The intervals of a code and size, as the driver lists them. */
  frameIntervals(format: Size & { readonly code: CodeInput }, options?: WhichOption): Observable<FrameInterval>;
  /** Every code, size and interval, without repeats. */
  modes(options?: WhichOption): Observable<Mode>;
  /** The current format. */
  getFormat(options?: WhichOption): Observable<Format>;
  /** Sets a format and emits what the driver made of it. */
  setFormat(format: FormatRequest, options?: WhichOption): Observable<Format>;
  /** The current frame interval. */
  getFrameInterval(options?: WhichOption): Observable<Fraction>;
  /** Sets the frame interval. A trial is `unsupported` on a kernel that would apply it instead. */
  setFrameInterval(interval: Fraction, options?: WhichOption): Observable<Fraction>;
  /** A rectangle, such as `'crop'` or `'crop-bounds'`. */
  getSelection(target: SelectionTarget, options?: WhichOption): Observable<Rectangle>;
  /** Sets a rectangle and emits what the driver made of it. */
  setSelection(target: 'crop' | 'compose', rectangle: Rectangle, options?: WhichOption): Observable<Rectangle>;
}

/** Which stream of a pad. */
export interface PadOptions {
  /** 0 unless given. Any other is `unsupported` on a kernel without the streams API. */
  readonly stream?: number;
}

export class PadMethods extends TargetMethods<PadPort> implements Pad {
  readonly index: number;
  readonly stream: number;

  constructor({ scope, open }: Inside<OpenSubdev>, index: number, options: PadOptions = {}) {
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
