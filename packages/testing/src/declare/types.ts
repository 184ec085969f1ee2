import type {
  CodeInput,
  Control,
  ControlValue,
  DeviceEvent,
  DvTimings,
  TvStandard,
  Entity,
  Format,
  FormatRequest,
  Fraction,
} from '@rx-v4l2/core';
import type { FrameInterval, FrameSize, MediaInfo, MenuItem, Rectangle, Route, SelectionTarget } from '@rx-v4l2/core';
import type { Size, VideoNodeInfo, Which } from '@rx-v4l2/core';
import type { errno } from '@rx-v4l2/ioctl';
import type { Observable } from 'rxjs';
import type { FakeScene } from '../light/scene';

/** The name of a Linux error, such as `'EBUSY'`. */
export type ErrnoName = keyof typeof errno;

/** Frames a second, or an interval just as the driver lists it. */
export type FakeRate = number | FrameInterval;

/** `'640x480'`, or a size just as the driver lists it, with rates of its own if they differ. */
export type FakeSize = `${number}x${number}` | (FrameSize & { readonly rates?: readonly FakeRate[] });

/** One code that a fake offers. A list that is left out gives ENOTTY; an empty one gives EINVAL. */
export interface FakeFormat {
  /** A bus code on a pad; a pixel format on a video node. */
  readonly code: CodeInput;
  /** In the order of enumeration. */
  readonly sizes?: readonly FakeSize[];
  /** For each size that has none of its own. */
  readonly rates?: readonly FakeRate[];
  /** On a video node. As bytes, it is written just as it is. */
  readonly description?: string | Uint8Array;
  /** The kernel's `flags` field. Without it, JPEG and video codecs are marked as compressed. */
  readonly flags?: number;
  /** On a video node: the bus codes that it can store this way. */
  readonly busCodes?: readonly CodeInput[];
}

/**
 * A way in which real drivers misbehave.
 *
 * - `endless-lists`: enumerations ignore the index.
 * - `untyped-intervals`: a node's intervals have `type` 0.
 * - `sizes-for-any-code`: sizes and intervals are listed for codes that are not offered.
 * - `stale-interval`: after a change of size, the old interval is still reported.
 * - `no-interval-trials`: TRY intervals give EINVAL.
 * - `fixed-format`: the format can be read, but sets and trials give ENOTTY.
 * - `checks-colorimetry`: a node refuses to stream unless its colorimetry is its source's.
 * - `einval-for-links`: a node's STREAMON gives EINVAL, not EPIPE, for a link that disagrees.
 * - `active-crop-in-trials`: a pad's TRY rectangles are those of its active format.
 * - `settable-while-streaming`: a pad takes ACTIVE changes under a running stream.
 * - `owned-by-setter`: a node belongs to the handle that last set its format or rate, until that frees its buffers.
 * - `blanking-follows-interval`: a new interval moves the sensor's VBLANK, and if need be its pixel rate.
 * - `waits-for-linked-nodes`: a node starts, but gets no frame while another that has an enabled link is not streaming.
 *
 * These break the trials of a pad or a node, and leave its ACTIVE calls alone:
 *
 * - `trials-fail`: a TRY format or rectangle gives EINVAL.
 * - `trials-give-zeros`: it comes back empty.
 * - `trials-give-active`: it comes back as the active one.
 * - `trials-echo`: any request comes back as it was sent, and nothing is stored.
 * - `trials-do-not-follow`: a source pad keeps its first TRY format, whatever its sink is given.
 */
export type FakeQuirk =
  | 'endless-lists'
  | 'untyped-intervals'
  | 'sizes-for-any-code'
  | 'stale-interval'
  | 'no-interval-trials'
  | 'fixed-format'
  | 'checks-colorimetry'
  | 'einval-for-links'
  | 'active-crop-in-trials'
  | 'settable-while-streaming'
  | 'owned-by-setter'
  | 'blanking-follows-interval'
  | 'waits-for-linked-nodes'
  | 'trials-fail'
  | 'trials-give-zeros'
  | 'trials-give-active'
  | 'trials-echo'
  | 'trials-do-not-follow';

/** What a fake's own functions can see. */
export interface FakeContext {
  /** Which state is being asked about. */
  readonly which: Which;
  /** On a source pad: the format of the sink pad that feeds it. */
  readonly sink?: Format;
  /** A control's current value. */
  readonly control: (id: number) => number;
}

/** What pads and video nodes have in common. */
export interface FakeEndpoint {
  /** What it enumerates and accepts. Without this it enumerates nothing (ENOTTY) and accepts anything. */
  readonly formats?: readonly FakeFormat[] | ((context: FakeContext) => readonly FakeFormat[]);
  /** The format that it starts with: the first on offer unless given. `null` is none that can be read. */
  readonly format?: FormatRequest | null;
  /** The rate that it starts with: the listed one nearest 30 unless given. `null`, or no rates at all, gives ENOTTY. */
  readonly rate?: number | Fraction | null;
  /** Sizes within a range are rounded down to a multiple of this. */
  readonly align?: number;
  /** Ways to misbehave. */
  readonly quirks?: readonly FakeQuirk[];
  /**
   * Has the last word on a format. `answer` is what the fake would say; `request` is absent when a source pad is only
   * following its sink.
   */
  readonly adjust?: (
    answer: Format,
    context: FakeContext & { readonly request?: Format },
  ) => Partial<Format> | ErrnoName;
}

/** One stream of a fake pad. */
export interface FakeStream extends FakeEndpoint {
  /** The TRY format of a new handle, if that is not `format`. */
  readonly defaultFormat?: FormatRequest;
  /** On a source pad: it has its own code, from `formats`, instead of its sink's. */
  readonly converts?: boolean;
  /** On a source pad: it takes any size. On a sink pad: it has a compose rectangle that can be set. */
  readonly scales?: boolean;
  /** It has a crop rectangle that can be set. A source pad's is cut from what its sink's rectangles leave. */
  readonly crops?: boolean;
  /** Its rectangles at the start, or as they follow from its format. */
  readonly selections?:
    | Partial<Record<SelectionTarget, Rectangle>>
    | ((format: Format, context: FakeContext) => Partial<Record<SelectionTarget, Rectangle>>);
  /** Has the last word on a rectangle that is set. `incoming` is the picture that reaches it, and `sink` the block's input. */
  readonly adjustSelection?: (
    answer: Rectangle,
    context: FakeContext & {
      readonly target: 'crop' | 'compose';
      readonly request: Rectangle;
      readonly incoming: Size;
    },
  ) => Rectangle;
}

/** A fake pad. A source pad follows the sink that is routed to it, or else the first that has a format. */
export interface FakePad extends FakeStream {
  /** `'source'` unless given. */
  readonly direction?: 'sink' | 'source';
  /** Streaming fails with ENOLINK unless it has an enabled link. */
  readonly mustConnect?: boolean;
  /** It takes one enabled link at a time, and a second gives EBUSY. */
  readonly exclusive?: boolean;
  /** On a source pad of a sub-device with no routes: the sink pad that it follows, or `null` for none. */
  readonly follows?: number | null;
  /** What differs for single streams, by their numbers. */
  readonly streams?: Readonly<Record<number, FakeStream>>;
}

/** A fake control. Unless told otherwise it is an integer from 0 to 255, or a menu if it has one. */
export interface FakeControl extends Partial<Omit<Control, 'id' | 'name' | 'key'>> {
  /** Its `V4L2_CID_*` number. */
  readonly id: number;
  /** Such as `'Brightness'`. */
  readonly name: string;
  /** What it starts at, if that is not its default. */
  readonly value?: ControlValue;
  /** Its choices. A control of type `'menu'` without them takes any index in its range. */
  readonly menu?: readonly (string | MenuItem)[];
  /** Unless that other control has this value, it is inactive and refuses to be set, as under a webcam's automatic mode. */
  readonly needs?: { readonly id: number; readonly value: number };
  /** What asking for its description or its value gives instead. */
  readonly fails?: ErrnoName;
}

/** What a fake sub-device's `onChange` can do. */
export interface FakeChange {
  /** The control that was set. Absent if it was a format. */
  readonly id?: number;
  /** The active format of the sub-device's last pad. */
  readonly format: Format;
  /** The active format of each pad, by its index. */
  readonly formats?: readonly (Format | undefined)[];
  /** A control's current value. */
  readonly control: (id: number) => number;
  /** Changes a control as its driver would, with an event. */
  readonly update: (id: number, change: Pick<FakeControl, 'min' | 'max' | 'default' | 'value'>) => void;
}

/** A digital video signal: a size and its frames a second, or whole timings. */
export type FakeSignal = (Size & { readonly rate: number }) | DvTimings;

/** What an analogue input detects: a standard, several that it cannot tell apart, or `null` for no signal. */
export type FakeTvSignal = TvStandard | readonly TvStandard[] | null;

/**
 * What makes a fake a video input. With `signal` it is an HDMI or other digital receiver, whose format has the size of
 * the timings that it is set to. With `tvStandard` it is an analogue one.
 */
export interface FakeReceiver {
  /** What it sees: a signal, `null` for none, or the error that a query gives. A function is asked at each query. */
  readonly signal?: FakeSignal | ErrnoName | null | (() => FakeSignal | ErrnoName | null);
  /** What it is set to at the start: 640x480 at 60 unless given. */
  readonly timings?: FakeSignal;
  /** The standard that it is set to at the start. A height of 480 or 576, or of half that, follows the standard. */
  readonly tvStandard?: TvStandard;
  /** What it detects. A function is asked at each query. Without this it cannot detect. */
  readonly tvSignal?: FakeTvSignal | (() => FakeTvSignal);
}

/** One input of a fake video node. What it leaves out is the node's. */
export interface FakeInput extends FakeReceiver, Pick<FakeEndpoint, 'formats' | 'format'> {
  /** Such as `'HDMI 0'`. */
  readonly name: string;
}

/** What all fake nodes and entities have. */
export interface FakeNode extends FakeReceiver {
  /** Its name in sysfs and, in a media device, its entity's name. */
  readonly name?: string;
  /** The lowest free number unless given. `null` is an entity with no node. */
  readonly path?: string | null;
  /** In a media device: its entity's id. */
  readonly id?: number;
  /** Its controls. They all raise events. */
  readonly controls?: readonly FakeControl[];
  /** The events that can be subscribed to: `'control'` alone unless given. */
  readonly events?: readonly DeviceEvent['type'][];
}

/** A fake sub-device. */
export interface FakeSubdev extends FakeNode {
  /** Tells the kinds of fake apart. */
  readonly type: 'subdev';
  /** In order of index. */
  readonly pads: readonly FakePad[];
  /** In a media device: what it does. A sensor if it has no sink pad, unless given. */
  readonly function?: Entity['function'];
  /** Its routing table at the start. With this, it has streams. */
  readonly routes?: readonly Route[];
  /** ACTIVE changes give EPERM. */
  readonly readOnly?: boolean;
  /** Client capabilities to withhold, whatever the fake kernel's version. */
  readonly withholds?: readonly ('streams' | 'tryIntervals')[];
  /** Runs after an active format or a control is set. */
  readonly onChange?: (change: FakeChange) => void;
}

/** What a fake video node's `paint` can see. It is one object from STREAMON to STREAMOFF, so it can key a stream's state. */
export interface FakeCapture {
  /** When the frame was taken, in milliseconds since the stream started. */
  readonly time: number;
  /** The current value of a control of the named entity, in the node's media device. */
  readonly control: (entity: string, id: number) => number;
}

/** A fake video node. */
export interface FakeVideoNode extends FakeNode, FakeEndpoint, Partial<VideoNodeInfo> {
  /** Tells the kinds of fake apart. */
  readonly type: 'video';
  /** In a media device: its entity's pads. One, facing the way that its role implies, unless given. */
  readonly pads?: readonly Pick<FakePad, 'direction' | 'mustConnect'>[];
  /** On a memory-to-memory node, such as a codec: the formats that it takes in. `formats` are those that it gives back. */
  readonly outputFormats?: readonly FakeFormat[];
  /** The first is selected at the start. One, named `'Camera'`, unless given. */
  readonly inputs?: readonly FakeInput[];
  /** It has a crop rectangle that can be set, so its size may be less than that of the pad before it. */
  readonly crops?: boolean;
  /** It has a compose rectangle that can be set, and scales its crop to that. */
  readonly scales?: boolean;
  /** Its rectangles at the start. A new format makes each of them the whole frame. */
  readonly selections?: Partial<Record<'crop' | 'compose', Rectangle>>;
  /**
   * Subscribed to at each STREAMON: a frame for each value, with the error flag for `'error'`, and the end of the stream
   * at completion. Without this, frames come at the frame interval, rounded to whole milliseconds.
   */
  readonly clock?: Observable<unknown>;
  /**
   * What it looks at, in place of colour bars. The drawing is stored in the current format, which may be any RGB, YUV,
   * grey, Bayer or JPEG format that `@rx-v4l2/picture` reads. The node's own controls act on it: twice the default
   * exposure is twice the light, and each step of brightness adds one level of 255. Give this or `paint`, not both.
   */
  readonly scene?: FakeScene;
  /**
   * Draws a frame. It fills each plane unless it calls `setLength`. Without this, the common RGB, YUV, grey, Bayer and
   * JPEG formats get colour bars. Others, and most that are under 16 pixels wide, get the sequence number. The fake kernel
   * always passes `capture`; it is optional for programs that call a `paint` themselves.
   */
  readonly paint?: (
    planes: readonly Uint8Array[],
    format: Format,
    sequence: number,
    setLength: (bytes: number, plane?: number) => void,
    capture?: FakeCapture,
  ) => void;
  /**
   * On an output node: is given a copy of each frame as it is shown. It shows one at each tick of its `clock`, and like a
   * display it keeps a frame's buffer until the next one is queued. On a loopback device: each frame as it is written.
   */
  readonly show?: (planes: readonly Uint8Array[], format: Format) => void;
  /** Makes it a v4l2loopback device, with the driver's own formats. {@link v4l2loopback} declares one. */
  readonly loopback?: { readonly exclusiveCaps?: boolean };
}

/** One end of a {@link FakeLink}. */
export interface FakeLinkEnd {
  /** The entity's name or id. */
  readonly entity: string | number;
  /** The pad's index. */
  readonly pad: number;
}

/** A link of a fake media device. */
export interface FakeLink {
  /** Its upstream end. */
  readonly source: FakeLinkEnd;
  /** Its downstream end. */
  readonly sink: FakeLinkEnd;
  /** True unless given. */
  readonly enabled?: boolean;
  /** It cannot be switched. */
  readonly immutable?: boolean;
  /** It can be switched while streaming. */
  readonly dynamic?: boolean;
  /** It may leave a sink pad or enter a source pad, which old kernels let a driver declare. */
  readonly anyDirection?: boolean;
}

/** A fake media device, with the nodes of its entities. */
export interface FakeMedia extends Partial<MediaInfo> {
  /** Tells the kinds of fake apart. */
  readonly type: 'media';
  /** The lowest free number unless given. */
  readonly path?: string;
  /** Each needs a name. The two ends of a codec are video nodes with one `path` and the role `'memory-to-memory'`. */
  readonly entities: readonly (FakeSubdev | FakeVideoNode)[];
  /** Its data links. */
  readonly links?: readonly FakeLink[];
  /** From a dump: the names of bus codes that Linux 6.12 lacks, by the numbers that stand for them, such as `'0xff01'`. */
  readonly codeNames?: Readonly<Record<string, string>>;
}

/** A description of hardware. It holds no state, so one can serve any number of fake kernels. */
export type FakeDevice = FakeSubdev | FakeVideoNode | FakeMedia;
