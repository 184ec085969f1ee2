import { busCodeNames, errno, ioctls, names, readBusFormat, writeBusFormat } from '@rx-v4l2/ioctl';
import type { Format, FormatRequest, Ioctl, Members, View } from '@rx-v4l2/ioctl';
import { hasKind, kernelError } from '../errors/kernel-error';
import type { Handle } from '../runtime/handle';
import { ifAccepted } from '../runtime/optional';
import type { Task } from '../runtime/task';
import type { Claim } from '../runtime/turns';
import { showList } from '../values/text';
import type { CodeInfo, Fraction, FrameInterval, FrameSize, Rectangle, SelectionTarget, Which } from '../values/types';
import { defineList, type List } from './list';
import { findPads, type PadStream } from './pads';
import { readFraction, readRectangle, type IntervalQuery, type Port } from './port';
import { whichValue, type OpenSubdev } from './subdev';

type Address = Record<'pad' | 'stream' | 'which', number>;

const showPad = ({ pad, stream }: PadStream): string => (stream ? `pad ${pad} stream ${stream}` : `pad ${pad}`);

/** One stream of one pad. */
export class PadPort implements Port {
  readonly type = 'pad';
  readonly handle: Handle;
  readonly part: string;
  readonly claim: Claim;

  constructor(
    readonly subdev: OpenSubdev,
    readonly at: PadStream,
  ) {
    this.handle = subdev.handle;
    this.part = showPad(at);
    this.claim = { nodes: [subdev.handle.node] };
    if (at.stream !== 0 && !subdev.info.streams) {
      throw this.handle.error(-errno.ENOTTY, ioctls.VIDIOC_SUBDEV_S_CLIENT_CAP, {
        part: this.part,
        advice: 'This kernel has no streams API, or has it switched off, and would answer for stream 0 instead.',
      });
    }
  }

  codes(which: Which): List<number, CodeInfo> {
    return defineList(this.handle, ioctls.VIDIOC_SUBDEV_ENUM_MBUS_CODE, this.part, (entry) => ({
      ask: (index) => {
        this.address(entry, which);
        entry.index = index;
      },
      read: () => ({ code: busCodeNames.name(entry.code), flags: entry.flags }),
    }));
  }

  sizes(which: Which): List<number, FrameSize> {
    return defineList(this.handle, ioctls.VIDIOC_SUBDEV_ENUM_FRAME_SIZE, this.part, (entry) => ({
      prepare: which === 'try' ? () => this.prepareTrials() : undefined,
      ask: (index, code: number) => {
        this.address(entry, which);
        entry.index = index;
        entry.code = code;
      },
      read: (): FrameSize => {
        const { min_width: minWidth, max_width: maxWidth, min_height: minHeight, max_height: maxHeight } = entry;
        return minWidth === maxWidth && minHeight === maxHeight
          ? { type: 'discrete', width: minWidth, height: minHeight }
          : { type: 'range', minWidth, maxWidth, minHeight, maxHeight };
      },
    }));
  }

  intervals(which: Which): List<IntervalQuery, FrameInterval> {
    return defineList(this.handle, ioctls.VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL, this.part, (entry) => ({
      ask: (index, { code, width, height }: IntervalQuery) => {
        this.address(entry, which);
        entry.index = index;
        entry.code = code;
        entry.width = width;
        entry.height = height;
      },
      // Some vendor drivers ignore the size, and write over it with that of each of their modes in turn.
      read: ({ width, height }): FrameInterval | undefined =>
        entry.width === width && entry.height === height
          ? { type: 'discrete', ...readFraction(entry.interval) }
          : undefined,
    }));
  }

  *getFormat(which: Which): Task<Format> {
    return readBusFormat((yield* this.call(ioctls.VIDIOC_SUBDEV_G_FMT, which)).format);
  }

  *setFormat(format: FormatRequest, which: Which): Task<Format> {
    if (which === 'try') yield* this.prepareTrials();
    const answer = yield* this.call(ioctls.VIDIOC_SUBDEV_S_FMT, which, true, (to) => writeBusFormat(to.format, format));
    return readBusFormat(answer.format);
  }

  *getInterval(which: Which): Task<Fraction> {
    const ioctl = this.guardInterval(ioctls.VIDIOC_SUBDEV_G_FRAME_INTERVAL, which);
    return readFraction((yield* this.call(ioctl, which)).interval);
  }

  *setInterval(interval: Fraction, which: Which): Task<Fraction> {
    const ioctl = this.guardInterval(ioctls.VIDIOC_SUBDEV_S_FRAME_INTERVAL, which);
    const answer = yield* this.call(ioctl, which, true, (to) => Object.assign(to.interval, readFraction(interval)));
    return readFraction(answer.interval);
  }

  getSelection(target: SelectionTarget, which: Which): Task<Rectangle> {
    return this.select(target, which);
  }

  setSelection(target: SelectionTarget, rectangle: Rectangle, which: Which): Task<Rectangle> {
    return this.select(target, which, rectangle);
  }

  *assertExists(request: string | undefined, which: Which): Task {
    const found = yield* findPads(this.subdev, which);
    const { pad, stream } = this.at;
    if (found.some((other) => other.pad === pad && other.stream === stream)) return;
    // The kernel passes a request for pad 0 on to the driver even if the sub-device has no pads. So this EINVAL came
    // from the driver itself, and does not show that the pad is missing.
    if (found.length === 0 && pad === 0 && stream === 0 && !this.subdev.info.routing) return;
    const lacks = this.subdev.info.routing ? `No active route has ${this.part}` : `There is no ${this.part}`;
    const advice = `${lacks}. This sub-device has: ${showList(found.map(showPad))}.`;
    throw kernelError(-errno.EINVAL, { path: this.handle.path, part: this.part, request, advice });
  }

  /**
   * Makes sure that the crop rectangle in the trial state is not empty. Some drivers (ov5693) never fill it in for a
   * newly opened file, and then divide by its size when a format is tried, which is a crash inside the kernel.
   */
  private *prepareTrials(): Task {
    const { padsReadyForTrials } = this.subdev;
    if (padsReadyForTrials.has(this.part)) return;
    const crop = yield* ifAccepted(this.select('crop', 'try'));
    const active = crop && crop.width * crop.height === 0 && (yield* ifAccepted(this.select('crop', 'active')));
    if (active && active.width * active.height > 0) yield* ifAccepted(this.select('crop', 'try', active));
    padsReadyForTrials.add(this.part);
  }

  /**
   * Reads a rectangle, or sets it if one is given. Most pads have no rectangles, and planning would ask each of them a
   * dozen times, so a driver's answer that it lacks the request (ENOTTY) is remembered.
   */
  private *select(target: SelectionTarget, which: Which, rectangle?: Rectangle): Task<Rectangle> {
    const ioctl = rectangle ? ioctls.VIDIOC_SUBDEV_S_SELECTION : ioctls.VIDIOC_SUBDEV_G_SELECTION;
    const { handle, part, subdev } = this;
    const keyOf = ({ name }: Ioctl): string => `${part} ${name}`;
    const value = names.selectionTarget.value(target);
    if ([ioctl, ioctls.VIDIOC_SUBDEV_G_SELECTION].some((one) => subdev.unsupportedRequests.has(keyOf(one))))
      throw handle.error(-errno.ENOTTY, ioctl, { part });
    try {
      const answer = yield* this.call(ioctl, which, rectangle !== undefined, (to) => {
        to.target = value;
        if (rectangle) Object.assign(to.r, readRectangle(rectangle));
      });
      return readRectangle(answer.r);
    } catch (error) {
      if (hasKind(error, 'unsupported')) subdev.unsupportedRequests.add(keyOf(ioctl));
      throw error;
    }
  }

  private address(to: Address, which: Which): void {
    to.pad = this.at.pad;
    to.stream = this.at.stream;
    to.which = whichValue(which);
  }

  private call<M extends Members>(
    ioctl: Ioctl<M>,
    which: Which,
    sets = false,
    fill?: (argument: View<M>) => void,
  ): Task<View<M>> {
    const prepare = (argument: View<M>): void => {
      this.address(argument as unknown as Address, which);
      fill?.(argument);
    };
    return this.handle.call(ioctl, prepare, { part: this.part, slow: sets && which === 'active' });
  }

  /**
   * Refuses to try an interval on a kernel that has not granted `INTERVAL_USES_WHICH`. Such a kernel ignores the
   * `which` field of the request, so the trial would read or change the real interval.
   */
  private guardInterval<T extends Ioctl>(ioctl: T, which: Which): T {
    if (which === 'active' || this.subdev.info.tryIntervals) return ioctl;
    const advice = 'This kernel cannot try a frame interval: it would use the active one. That needs Linux 6.8.';
    throw this.handle.error(-errno.ENOTTY, ioctl, { part: this.part, advice });
  }
}
