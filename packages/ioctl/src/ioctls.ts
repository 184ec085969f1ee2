import { perAbi, type Abi } from './layout/abi';
import type { Members, Struct } from './layout/struct';
import * as buffers from './structs/buffers';
import * as controls from './structs/controls';
import * as events from './structs/events';
import * as inputs from './structs/inputs';
import * as media from './structs/media';
import * as subdev from './structs/subdev';
import * as video from './structs/video';

/** One ioctl: its name, its argument and its number. */
export interface Ioctl<M extends Members = Members> {
  /** Its C name. */
  readonly name: string;
  /** What it takes. */
  readonly struct: Struct<M>;
  /** Its request number, never negative. The argument's size is part of it, so it depends on the ABI. */
  request(abi: Abi): number;
}

const W = 1;
const R = 2;
const WR = 3;

function declare<M extends Members>(direction: number, type: string, number: number, struct: Struct<M>): Ioctl<M> {
  const request = perAbi(
    (abi) => ((direction << 30) | (struct.size(abi) << 16) | (type.charCodeAt(0) << 8) | number) >>> 0,
  );
  return { name: '', struct, request };
}

function named<T extends Record<string, Ioctl>>(table: T): Readonly<T> {
  return Object.fromEntries(Object.entries(table).map(([name, ioctl]) => [name, { ...ioctl, name }])) as T;
}

/**
 * Every ioctl that rx-v4l2 makes, by its C name.
 *
 * @example
 * ```ts
 * import { ioctls } from '@rx-v4l2/ioctl';
 *
 * const { struct, request } = ioctls.VIDIOC_SUBDEV_ENUM_FRAME_SIZE;
 * const argument = struct.create('arm64');
 * argument.code = 0x300f;
 * console.log(request('arm64').toString(16), argument.bytes.length); // c040564a 64
 * ```
 */
export const ioctls = named({
  VIDIOC_QUERYCAP: declare(R, 'V', 0, video.capability),
  VIDIOC_ENUM_FMT: declare(WR, 'V', 2, video.formatDescription),
  VIDIOC_G_FMT: declare(WR, 'V', 4, video.format),
  VIDIOC_S_FMT: declare(WR, 'V', 5, video.format),
  VIDIOC_TRY_FMT: declare(WR, 'V', 64, video.format),
  VIDIOC_G_PARM: declare(WR, 'V', 21, video.streamParameters),
  VIDIOC_S_PARM: declare(WR, 'V', 22, video.streamParameters),
  VIDIOC_G_SELECTION: declare(WR, 'V', 94, video.selection),
  VIDIOC_S_SELECTION: declare(WR, 'V', 95, video.selection),
  VIDIOC_ENUM_FRAMESIZES: declare(WR, 'V', 74, video.frameSizeEnum),
  VIDIOC_ENUM_FRAMEINTERVALS: declare(WR, 'V', 75, video.frameIntervalEnum),

  VIDIOC_ENUMINPUT: declare(WR, 'V', 26, inputs.input),
  VIDIOC_G_INPUT: declare(R, 'V', 38, inputs.inputIndex),
  VIDIOC_S_INPUT: declare(WR, 'V', 39, inputs.inputIndex),
  // Sub-devices take these six under the same numbers.
  VIDIOC_G_STD: declare(R, 'V', 23, inputs.standardId),
  VIDIOC_S_STD: declare(W, 'V', 24, inputs.standardId),
  VIDIOC_QUERYSTD: declare(R, 'V', 63, inputs.standardId),
  VIDIOC_S_DV_TIMINGS: declare(WR, 'V', 87, inputs.dvTimings),
  VIDIOC_G_DV_TIMINGS: declare(WR, 'V', 88, inputs.dvTimings),
  VIDIOC_QUERY_DV_TIMINGS: declare(R, 'V', 99, inputs.dvTimings),

  VIDIOC_REQBUFS: declare(WR, 'V', 8, buffers.requestBuffers),
  VIDIOC_QUERYBUF: declare(WR, 'V', 9, buffers.buffer),
  VIDIOC_QBUF: declare(WR, 'V', 15, buffers.buffer),
  VIDIOC_DQBUF: declare(WR, 'V', 17, buffers.buffer),
  VIDIOC_STREAMON: declare(W, 'V', 18, buffers.bufferType),
  VIDIOC_STREAMOFF: declare(W, 'V', 19, buffers.bufferType),

  VIDIOC_QUERY_EXT_CTRL: declare(WR, 'V', 103, controls.queryControl),
  VIDIOC_QUERYMENU: declare(WR, 'V', 37, controls.queryMenu),
  VIDIOC_G_EXT_CTRLS: declare(WR, 'V', 71, controls.controls),
  VIDIOC_S_EXT_CTRLS: declare(WR, 'V', 72, controls.controls),

  VIDIOC_DQEVENT: declare(R, 'V', 89, events.event),
  VIDIOC_SUBSCRIBE_EVENT: declare(W, 'V', 90, events.subscription),
  VIDIOC_UNSUBSCRIBE_EVENT: declare(W, 'V', 91, events.subscription),

  VIDIOC_SUBDEV_QUERYCAP: declare(R, 'V', 0, subdev.subdevCapability),
  VIDIOC_SUBDEV_S_CLIENT_CAP: declare(WR, 'V', 102, subdev.clientCapability),
  VIDIOC_SUBDEV_ENUM_MBUS_CODE: declare(WR, 'V', 2, subdev.busCodeEnum),
  VIDIOC_SUBDEV_ENUM_FRAME_SIZE: declare(WR, 'V', 74, subdev.frameSizeEnum),
  VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL: declare(WR, 'V', 75, subdev.frameIntervalEnum),
  VIDIOC_SUBDEV_G_FMT: declare(WR, 'V', 4, subdev.subdevFormat),
  VIDIOC_SUBDEV_S_FMT: declare(WR, 'V', 5, subdev.subdevFormat),
  VIDIOC_SUBDEV_G_FRAME_INTERVAL: declare(WR, 'V', 21, subdev.frameInterval),
  VIDIOC_SUBDEV_S_FRAME_INTERVAL: declare(WR, 'V', 22, subdev.frameInterval),
  VIDIOC_SUBDEV_G_SELECTION: declare(WR, 'V', 61, subdev.selection),
  VIDIOC_SUBDEV_S_SELECTION: declare(WR, 'V', 62, subdev.selection),
  VIDIOC_SUBDEV_G_ROUTING: declare(WR, 'V', 38, subdev.routing),
  VIDIOC_SUBDEV_S_ROUTING: declare(WR, 'V', 39, subdev.routing),

  MEDIA_IOC_DEVICE_INFO: declare(WR, '|', 0, media.deviceInfo),
  MEDIA_IOC_SETUP_LINK: declare(WR, '|', 3, media.linkDescription),
  MEDIA_IOC_G_TOPOLOGY: declare(WR, '|', 4, media.topology),
});

/** The C name of an ioctl in {@link ioctls}. */
export type IoctlName = keyof typeof ioctls;

/** The structs that an ioctl's argument points to, by their C tags. */
export const structs = {
  v4l2_plane: buffers.plane,
  v4l2_ext_control: controls.control,
  v4l2_subdev_route: subdev.route,
  media_v2_entity: media.entity,
  media_v2_interface: media.nodeInterface,
  media_v2_pad: media.pad,
  media_v2_link: media.link,
} as const;
