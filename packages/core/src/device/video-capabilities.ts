import { constants as c, ioctls } from '@rx-v4l2/ioctl';
import type { Handle } from '../runtime/handle';
import type { Task } from '../runtime/task';
import { showVersion } from '../values/text';

/** What the driver says about a video node, one of the `/dev/video*` devices. */
export interface VideoNodeInfo {
  /** The driver's name, such as `'uvcvideo'` for a USB webcam. */
  readonly driver: string;
  /** The product's name. */
  readonly card: string;
  /** Where the device is attached, such as `'usb-0000:00:14.0-1'`. */
  readonly busInfo: string;
  /** The driver's version, which for most is the kernel's. */
  readonly version: string;
  /**
   * What this node is for. A `capture` node gives frames, an `output` node takes them, and a `memory-to-memory` node,
   * such as an encoder, does both. A `metadata` node carries data about frames. One device may have nodes of several
   * roles.
   */
  readonly role: 'capture' | 'output' | 'memory-to-memory' | 'metadata' | 'other';
  /**
   * Whether the driver uses V4L2's multi-planar API, in which a frame may lie in several buffers. Such a driver uses it
   * for every format, even one with a single plane.
   */
  readonly multiPlanar: boolean;
  /**
   * Whether the hardware that feeds this node must be set up separately, through a media device (`V4L2_CAP_IO_MC`).
   * That is usual for a camera connector on a board; see `planPipeline`.
   */
  readonly mediaCentric: boolean;
}

const CAPTURE = c.V4L2_CAP_VIDEO_CAPTURE | c.V4L2_CAP_VIDEO_CAPTURE_MPLANE;
const OUTPUT = c.V4L2_CAP_VIDEO_OUTPUT | c.V4L2_CAP_VIDEO_OUTPUT_MPLANE;
const MULTI_PLANAR = c.V4L2_CAP_VIDEO_CAPTURE_MPLANE | c.V4L2_CAP_VIDEO_OUTPUT_MPLANE | c.V4L2_CAP_VIDEO_M2M_MPLANE;

const TWO_WAY = c.V4L2_CAP_VIDEO_M2M | c.V4L2_CAP_VIDEO_M2M_MPLANE;

const hasBothQueues = (caps: number): boolean => Boolean(caps & TWO_WAY || (caps & CAPTURE && caps & OUTPUT));

/**
 * Whether a node that claims both capture and output is a loopback device: a virtual camera that another program feeds.
 * A hardware codec makes much the same claims. But a codec does not support read(), and it either says that it is
 * memory-to-memory or uses the multi-planar API.
 */
const isLoopback = (caps: number): boolean =>
  Boolean(caps & c.V4L2_CAP_VIDEO_CAPTURE && (caps & c.V4L2_CAP_READWRITE || !(caps & (TWO_WAY | MULTI_PLANAR))));

function roleOf(caps: number): VideoNodeInfo['role'] {
  if (hasBothQueues(caps) && !isLoopback(caps)) return 'memory-to-memory';
  if (caps & CAPTURE) return 'capture';
  if (caps & OUTPUT) return 'output';
  return caps & (c.V4L2_CAP_META_CAPTURE | c.V4L2_CAP_META_OUTPUT) ? 'metadata' : 'other';
}

export function* queryVideoNode(handle: Handle): Task<{ info: VideoNodeInfo; isTwoWay: boolean }> {
  const answer = yield* handle.call(ioctls.VIDIOC_QUERYCAP);
  // `capabilities` describes the whole device, so a webcam's metadata node claims capture there.
  const caps = answer.capabilities & c.V4L2_CAP_DEVICE_CAPS ? answer.device_caps : answer.capabilities;
  const info = {
    driver: answer.driver,
    card: answer.card,
    busInfo: answer.bus_info,
    version: showVersion(answer.version),
    role: roleOf(caps),
    multiPlanar: Boolean(caps & MULTI_PLANAR),
    mediaCentric: Boolean(caps & c.V4L2_CAP_IO_MC),
  };
  return { info, isTwoWay: hasBothQueues(caps) };
}
