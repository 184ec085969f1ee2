import {
  constants as c,
  errno,
  ioctls,
  names,
  pixelFormatNames,
  readNodeFormat,
  structs,
  writeNodeFormat,
} from '@rx-v4l2/ioctl';
import type { Format, FormatRequest } from '@rx-v4l2/ioctl';
import type { Handle } from '../runtime/handle';
import type { Scope } from '../runtime/scope';
import { ready, shield, type Task } from '../runtime/task';
import type { Claim } from '../runtime/turns';
import { sameData } from '../values/agreement';
import type { CodeInfo, Fraction, FrameInterval, FrameSize, Rectangle, SelectionTarget, Which } from '../values/types';
import { defineList, type List } from './list';
import { openAs } from './open';
import { readFraction, readRectangle, type IntervalQuery, type Port } from './port';
import { queryVideoNode, type VideoNodeInfo } from './video-capabilities';

export type Queue = 'capture' | 'output';

export const MAX_PLANES = 8;

const bufferTypes = {
  capture: [c.V4L2_BUF_TYPE_VIDEO_CAPTURE, c.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE],
  output: [c.V4L2_BUF_TYPE_VIDEO_OUTPUT, c.V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE],
} as const;

/** By the specification, only discrete entries go past index 0. */
const isSpan = <T extends { type: string }>({ type }: T): boolean => type !== 'discrete';

/** One queue of a video node. A node keeps no TRY state, so only `setFormat` heeds `which`. */
export class NodePort implements Port {
  readonly type = 'node';
  readonly part = undefined;
  readonly claim: Claim;
  readonly bufferType: number;
  /** This handle has asked for buffers, and not yet freed them. */
  holdsBuffers = false;
  private contents: { readonly stated: Format; readonly actual: Format } | undefined;

  constructor(
    readonly handle: Handle,
    readonly info: VideoNodeInfo,
    readonly queue: Queue,
  ) {
    this.claim = { nodes: [handle.node], bus: info.busInfo };
    this.bufferType = bufferTypes[queue][info.multiPlanar ? 1 : 0];
  }

  codes(_?: Which, brief = false): List<number, CodeInfo> {
    return defineList(this.handle, ioctls.VIDIOC_ENUM_FMT, undefined, (entry) => ({
      ask: (index, busCode: number) => {
        entry.index = index;
        entry.type = this.bufferType;
        entry.mbus_code = busCode;
      },
      read: () => ({
        code: pixelFormatNames.name(entry.pixelformat),
        description: brief ? undefined : entry.description,
        compressed: Boolean(entry.flags & c.V4L2_FMT_FLAG_COMPRESSED),
        flags: entry.flags,
      }),
    }));
  }

  sizes(): List<number, FrameSize> {
    return defineList(this.handle, ioctls.VIDIOC_ENUM_FRAMESIZES, undefined, ({ stepwise }, { words, at }) => {
      const { index: indexAt, pixel_format: codeAt, type: typeAt, discrete: discreteAt } = at;
      return {
        ask: (index, code: number) => {
          words[indexAt] = index;
          words[codeAt] = code;
        },
        read: (): FrameSize | undefined => {
          const type = words[typeAt];
          if (type === c.V4L2_FRMSIZE_TYPE_DISCRETE)
            return { type: 'discrete', width: words[discreteAt] ?? 0, height: words[discreteAt + 1] ?? 0 };
          if (type !== c.V4L2_FRMSIZE_TYPE_STEPWISE && type !== c.V4L2_FRMSIZE_TYPE_CONTINUOUS) return undefined;
          return {
            type: type === c.V4L2_FRMSIZE_TYPE_STEPWISE ? 'stepwise' : 'continuous',
            minWidth: stepwise.min_width,
            maxWidth: stepwise.max_width,
            stepWidth: stepwise.step_width,
            minHeight: stepwise.min_height,
            maxHeight: stepwise.max_height,
            stepHeight: stepwise.step_height,
          };
        },
        isWhole: isSpan,
      };
    });
  }

  intervals(): List<IntervalQuery, FrameInterval> {
    return defineList(this.handle, ioctls.VIDIOC_ENUM_FRAMEINTERVALS, undefined, ({ stepwise }, { words, at }) => {
      const {
        index: indexAt,
        pixel_format: codeAt,
        width: widthAt,
        height: heightAt,
        type: typeAt,
        discrete: discreteAt,
      } = at;
      return {
        ask: (index, query: IntervalQuery) => {
          words[indexAt] = index;
          words[codeAt] = query.code;
          words[widthAt] = query.width;
          words[heightAt] = query.height;
        },
        read: (): FrameInterval | undefined => {
          const type = words[typeAt];
          if (type === c.V4L2_FRMIVAL_TYPE_DISCRETE)
            return { type: 'discrete', numerator: words[discreteAt] ?? 0, denominator: words[discreteAt + 1] ?? 0 };
          if (type !== c.V4L2_FRMIVAL_TYPE_STEPWISE && type !== c.V4L2_FRMIVAL_TYPE_CONTINUOUS) return undefined;
          return {
            type: type === c.V4L2_FRMIVAL_TYPE_STEPWISE ? 'stepwise' : 'continuous',
            min: readFraction(stepwise.min),
            max: readFraction(stepwise.max),
            step: readFraction(stepwise.step),
          };
        },
        isWhole: isSpan,
      };
    });
  }

  *getFormat(): Task<Format> {
    return readNodeFormat(yield* this.handle.call(ioctls.VIDIOC_G_FMT, (to) => (to.type = this.bufferType)));
  }

  /** Records what the frames really hold while the driver states a format, for a node that cannot know its colours. */
  noteContents(stated: Format, actual: Format): void {
    this.contents = { stated, actual };
  }

  /** The format to give each frame. */
  *getFrameFormat(): Task<Format> {
    const format = yield* this.getFormat();
    return this.contents && sameData(this.contents.stated, format) ? this.contents.actual : format;
  }

  *setFormat(format: FormatRequest, which: Which): Task<Format> {
    const ioctl = which === 'try' ? ioctls.VIDIOC_TRY_FMT : ioctls.VIDIOC_S_FMT;
    const argument = ioctl.struct.create(this.handle.abi);
    argument.type = this.bufferType;
    writeNodeFormat(argument, format);
    // Even a trial is slow: a webcam's goes over USB.
    const send = this.handle.send(ioctl, argument, { slow: true });
    yield* which === 'try' ? send : this.withoutOwning(send);
    return readNodeFormat(argument);
  }

  *getInterval(): Task<Fraction> {
    const answer = ioctls.VIDIOC_G_PARM.struct.create(this.handle.abi);
    answer.type = this.bufferType;
    const result = yield* this.handle.attempt(ioctls.VIDIOC_G_PARM, answer);
    // There is nothing in the question to refuse, so EINVAL too means that the driver has no rate.
    if (result < 0 && result !== -errno.EINVAL) throw this.handle.error(result, ioctls.VIDIOC_G_PARM);
    return result < 0 ? { numerator: 0, denominator: 0 } : readFraction(answer.parm.capture.timeperframe);
  }

  *setInterval(interval: Fraction): Task<Fraction> {
    const argument = ioctls.VIDIOC_S_PARM.struct.create(this.handle.abi);
    argument.type = this.bufferType;
    Object.assign(argument.parm.capture.timeperframe, readFraction(interval));
    yield* this.withoutOwning(this.handle.send(ioctls.VIDIOC_S_PARM, argument, { slow: true }));
    return readFraction(argument.parm.capture.timeperframe);
  }

  getSelection(target: SelectionTarget): Task<Rectangle> {
    return this.select(target);
  }

  setSelection(target: SelectionTarget, rectangle: Rectangle): Task<Rectangle> {
    return this.select(target, rectangle);
  }

  /** Whether any handle, in any process, has buffers here. Anyone may ask about a buffer, and asking changes nothing. */
  *hasBuffers(): Task<boolean> {
    const { handle } = this;
    const buffer = ioctls.VIDIOC_QUERYBUF.struct.create(handle.abi);
    buffer.type = this.bufferType;
    buffer.memory = c.V4L2_MEMORY_MMAP;
    buffer.length = MAX_PLANES;
    const planes = { at: buffer.m.planes, bytes: new Uint8Array(MAX_PLANES * structs.v4l2_plane.size(handle.abi)) };
    const result = yield* handle.attempt(ioctls.VIDIOC_QUERYBUF, buffer, {
      attachments: this.info.multiPlanar ? [planes] : undefined,
    });
    if (result === -errno.EINVAL || result === -errno.ENOTTY) return false;
    // A webcam answers only the handle that owns it. Not knowing is safe there: its driver refuses any change while it streams.
    if (result === -errno.EBUSY && !this.info.mediaCentric) return false;
    if (result < 0) throw handle.error(result, ioctls.VIDIOC_QUERYBUF);
    return true;
  }

  /**
   * Lets other programs use a webcam. Its driver reserves it for the handle that last tried to set it, until that asks
   * for zero buffers.
   */
  *disown(): Task {
    const { handle, info } = this;
    if (info.role !== 'capture' || this.queue !== 'capture' || info.mediaCentric || this.holdsBuffers) return;
    const none = ioctls.VIDIOC_REQBUFS.struct.create(handle.abi);
    Object.assign(none, { type: this.bufferType, memory: c.V4L2_MEMORY_MMAP });
    yield* shield(handle.attempt(ioctls.VIDIOC_REQBUFS, none, { slow: true }));
  }

  *withoutOwning<T>(change: Task<T>): Task<T> {
    try {
      return yield* change;
    } finally {
      yield* this.disown();
    }
  }

  assertExists(): Task {
    return ready(undefined);
  }

  private *select(target: SelectionTarget, rectangle?: Rectangle): Task<Rectangle> {
    const ioctl = rectangle ? ioctls.VIDIOC_S_SELECTION : ioctls.VIDIOC_G_SELECTION;
    const argument = ioctl.struct.create(this.handle.abi);
    argument.type = bufferTypes[this.queue][0];
    argument.target = names.selectionTarget.value(target);
    if (rectangle) Object.assign(argument.r, readRectangle(rectangle));
    const result = yield* this.handle.attempt(ioctl, argument, { slow: rectangle !== undefined });
    // ENODATA: the current input has no such rectangle.
    if (result < 0) throw this.handle.error(result, ioctl, result === -errno.ENODATA ? { kind: 'unsupported' } : {});
    return readRectangle(argument.r);
  }
}

function refusal({ role }: VideoNodeInfo, isTwoWay: boolean, queue: Queue | undefined): string | undefined {
  if (role === 'metadata') return "This is a metadata node, which carries no pictures. Use the device's capture node.";
  if (role === 'other') return 'This node neither captures nor outputs video.';
  return queue && !isTwoWay && role !== queue ? `This node has no ${queue} queue.` : undefined;
}

export function openVideoNode(scope: Scope, path: string, queue?: Queue): Task<NodePort> {
  return openAs(scope, path, 'video', function* (handle) {
    const { info, isTwoWay } = yield* queryVideoNode(handle);
    const advice = refusal(info, isTwoWay, queue);
    if (advice) throw handle.error(-errno.EINVAL, ioctls.VIDIOC_QUERYCAP, { advice });
    return new NodePort(handle, info, queue ?? (info.role === 'output' ? 'output' : 'capture'));
  });
}
