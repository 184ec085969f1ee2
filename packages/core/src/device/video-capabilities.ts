import { constants as c, ioctls } from '@rx-v4l2/ioctl';
import type { Handle } from '../runtime/handle';
import type { Task } from '../runtime/task';
import { showVersion } from '../values/text';

/** What a video node says of itself. */
export interface VideoNodeInfo {
  /** Such as `'uvcvideo'`. */
  readonly driver: string;
  /** The product's name. */
  readonly card: string;
  /** Where it is attached. */
  readonly busInfo: string;
  /** The driver's version, which for most is the kernel's. */
  readonly version: string;
  /** What this node does. A device's other nodes may do other things. */
  readonly role: 'capture' | 'output' | 'memory-to-memory' | 'metadata' | 'other';
  /** It uses the multi-planar API, even for formats of one plane. */
  readonly multiPlanar: boolean;
  /** Its input is set up through a media device (`V4L2_CAP_IO_MC`). */
  readonly mediaCentric: boolean;
}

const CAPTURE = c.V4L2_CAP_VIDEO_CAPTURE | c.V4L2_CAP_VIDEO_CAPTURE_MPLANE;
const OUTPUT = c.V4L2_CAP_VIDEO_OUTPUT | c.V4L2_CAP_VIDEO_OUTPUT_MPLANE;
const MULTI_PLANAR = c.V4L2_CAP_VIDEO_CAPTURE_MPLANE | c.V4L2_CAP_VIDEO_OUTPUT_MPLANE | c.V4L2_CAP_VIDEO_M2M_MPLANE;

const TWO_WAY = c.V4L2_CAP_VIDEO_M2M | c.V4L2_CAP_VIDEO_M2M_MPLANE;

const hasBothQueues = (caps: number): boolean => Boolean(caps & TWO_WAY || (caps & CAPTURE && caps & OUTPUT));

/**
 * A loopback device is a camera that another program feeds, and claims much the same as an old codec. But a codec has
 * no read(), and says that it is memory-to-memory or uses the multi-planar API.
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
