import type { Code, Format, NameOf } from '@rx-v4l2/ioctl';

/**
 * An exact ratio of two whole numbers. V4L2 gives a frame rate as a *frame interval*, the seconds from one frame to the
 * next, so 1/30 is 30 frames a second. {@link toFrameRate} and {@link toFrameInterval} convert between the two.
 */
export interface Fraction {
  /** The number above the line: 1 in 1/30. */
  readonly numerator: number;
  /** The number below the line: 30 in 1/30. */
  readonly denominator: number;
}

/** A picture's size. */
export interface Size {
  /** The width, in pixels. */
  readonly width: number;
  /** The height, in pixels. */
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
 * A picture size, or a span of sizes, that a driver offers.
 *
 * - `discrete` is one size.
 * - `range` comes from a sub-device's pad, which reports only its limits. Not every size between them need work.
 * - `stepwise` is a grid: each side is its minimum plus a whole number of steps, and is not above its maximum.
 * - `continuous` is such a grid with steps of one pixel.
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

/**
 * A frame interval (the seconds from one frame to the next), or a span of them, that a driver offers. In a span, `min`
 * is the shortest interval, and so the highest frame rate.
 */
export type FrameInterval =
  | ({ readonly type: 'discrete' } & Fraction)
  | {
      readonly type: 'stepwise' | 'continuous';
      readonly min: Fraction;
      readonly max: Fraction;
      readonly step: Fraction;
    };

/**
 * A code that a driver offers. A code names a layout of picture data. On a video node it is a *pixel format*, such as
 * `'YUYV'`, which says how a frame lies in memory. On a sub-device's pad it is a *bus code*, such as `'UYVY8_1X16'`,
 * which says how pixels travel from one piece of hardware to the next.
 */
export interface CodeInfo {
  /** A bus code on a pad; a pixel format on a video node. */
  readonly code: Code;
  /** The driver's description, such as `'Motion-JPEG'`. Only video nodes give one. */
  readonly description?: string;
  /** Whether frames in this format are compressed, as JPEG is. Only video nodes say. */
  readonly compressed?: boolean;
  /** The kernel's `flags` field as it came: `V4L2_FMT_FLAG_*` or `V4L2_SUBDEV_MBUS_CODE_*`. */
  readonly flags: number;
}

/**
 * One combination of code, size and frame interval that a driver lists. The size and the interval may each be a span,
 * which {@link matching} narrows to one value.
 */
export interface Mode {
  /** A bus code on a pad; a pixel format on a video node. */
  readonly code: Code;
  /** The size, or span of sizes. Absent if the driver lists none for this code. */
  readonly size?: FrameSize;
  /** The frame interval, or span of intervals. Absent if the driver lists none for this code and size. */
  readonly interval?: FrameInterval;
  /**
   * Present if the driver lists no codes at all. `code` is then the one that it is set to now, and only trying another
   * code can tell whether that works too.
   */
  readonly unlisted?: true;
}

/** One code at one definite size and, if it is known, one frame rate. */
export interface Offer extends Size {
  /** A bus code on a pad; a pixel format on a video node. */
  readonly code: Code;
  /** The seconds from one frame to the next. Absent if the driver does not say. */
  readonly interval?: Fraction;
}

/** The format and frame rate that a driver chose, which may differ from what it was asked for. */
export interface Settings extends Format {
  /** The seconds from one frame to the next. Absent if the driver does not say. */
  readonly interval?: Fraction;
}

/**
 * Which of a sub-device's two sets of settings to work on. `'active'` is the one that the hardware uses. `'try'` is a
 * scratch copy for finding out what the driver would do. The kernel keeps one for each open file, so other scopes do
 * not see it, and it is lost when the scope ends.
 */
export type Which = 'active' | 'try';

/** The options of a pad's methods, and of a sub-device's routing methods. */
export interface WhichOption {
  /** Whether to work on the real settings or on the scratch copy. The default is `'active'`, the real ones. */
  readonly which?: Which;
}

/**
 * The name of one of the rectangles of a pad or a video node, which V4L2 calls *selections*. `'crop'` is the part of
 * the picture that is kept, and `'compose'` is the size and place that this part is scaled to. Only those two can be
 * set; the others, such as `'crop-bounds'`, give their limits and defaults.
 */
export type SelectionTarget = NameOf<'selectionTarget'>;

/**
 * One entry in a sub-device's routing table. Some hardware carries several streams of pictures over one connection, and
 * a route says where one stream that enters the sub-device leaves it again.
 */
export interface Route {
  /** The index of the pad at which the stream enters. */
  readonly sinkPad: number;
  /** The stream's number on the sink pad. */
  readonly sinkStream: number;
  /** The index of the pad at which the stream leaves. */
  readonly sourcePad: number;
  /** The stream's number on the source pad. */
  readonly sourceStream: number;
  /** Whether the route is switched on. An inactive route carries nothing. */
  readonly active: boolean;
}
