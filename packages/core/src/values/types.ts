import type { Code, Format, NameOf } from '@rx-v4l2/ioctl';

/** An exact ratio. As a frame interval it is in seconds, so 1/30 is 30 frames a second. */
export interface Fraction {
  /** Above the line. */
  readonly numerator: number;
  /** Below the line. */
  readonly denominator: number;
}

/** A picture's size. */
export interface Size {
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
}

/** A part of a picture. */
export interface Rectangle extends Size {
  /** Pixels from the left edge. */
  readonly left: number;
  /** Pixels from the top edge. */
  readonly top: number;
}

/**
 * A size, or a span of sizes, that a driver offers. A `range` comes from a pad: its step is unknown and not every size
 * in it need work. A `stepwise` grid is `min + k * step`, not above the maximum.
 */
export type FrameSize =
  | { readonly type: 'discrete'; readonly width: number; readonly height: number }
  | {
      readonly type: 'range';
      readonly minWidth: number;
      readonly maxWidth: number;
      readonly minHeight: number;
      readonly maxHeight: number;
    }
  | {
      readonly type: 'stepwise' | 'continuous';
      readonly minWidth: number;
      readonly maxWidth: number;
      readonly stepWidth: number;
      readonly minHeight: number;
      readonly maxHeight: number;
      readonly stepHeight: number;
    };

/** A frame interval, or a span of them, that a driver offers. `min` is the shortest, so the fastest. */
export type FrameInterval =
  | ({ readonly type: 'discrete' } & Fraction)
  | {
      readonly type: 'stepwise' | 'continuous';
      readonly min: Fraction;
      readonly max: Fraction;
      readonly step: Fraction;
    };

/** A code that a driver offers. */
export interface CodeInfo {
  /** A bus code on a pad; a pixel format on a video node. */
  readonly code: Code;
  /** The driver's words for it. Video nodes only. */
  readonly description?: string;
  /** Video nodes only. */
  readonly compressed?: boolean;
  /** The kernel's `flags` field as it came: `V4L2_FMT_FLAG_*` or `V4L2_SUBDEV_MBUS_CODE_*`. */
  readonly flags: number;
}

/** One combination that a driver offers. */
export interface Mode {
  /** A bus code on a pad; a pixel format on a video node. */
  readonly code: Code;
  /** Absent if the driver does not say. */
  readonly size?: FrameSize;
  /** Absent if the driver does not say. */
  readonly interval?: FrameInterval;
  /** The driver lists no codes at all. `code` is its current one, and only a trial can tell which others work. */
  readonly unlisted?: true;
}

/** One code at one size and rate. */
export interface Offer extends Size {
  /** A bus code on a pad; a pixel format on a video node. */
  readonly code: Code;
  /** Absent if the driver does not say. */
  readonly interval?: Fraction;
}

/** What a driver chose. */
export interface Settings extends Format {
  /** Absent if the driver does not say. */
  readonly interval?: Fraction;
}

/** `'active'` is the device's state. `'try'` is a scratch copy that lives in the scope's file handle. */
export type Which = 'active' | 'try';

/** The last argument of a pad's methods. */
export interface WhichOption {
  /** `'active'` unless given. */
  readonly which?: Which;
}

/** A rectangle that a pad has. Only `'crop'` and `'compose'` can be set. */
export type SelectionTarget = NameOf<'selectionTarget'>;

/** A stream's way through a sub-device. */
export interface Route {
  /** Where it enters. */
  readonly sinkPad: number;
  /** Its number there. */
  readonly sinkStream: number;
  /** Where it leaves. */
  readonly sourcePad: number;
  /** Its number there. */
  readonly sourceStream: number;
  /** An inactive route carries nothing. */
  readonly active: boolean;
}
