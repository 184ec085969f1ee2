// Older kernels count `which` and `stream` as part of `reserved`; sizes and offsets are the same.
import { array, pointer64, u16, u32, u64 } from '../layout/scalars';
import { struct } from '../layout/struct';
import { fract, rect } from './common';

export const subdevCapability = struct('v4l2_subdev_capability', {
  version: u32,
  capabilities: u32,
  reserved: array(u32, 14),
});

export const clientCapability = struct('v4l2_subdev_client_capability', { capabilities: u64 });

/** A pad's format. */
export const busFormat = struct('v4l2_mbus_framefmt', {
  width: u32,
  height: u32,
  code: u32,
  field: u32,
  colorspace: u32,
  ycbcr_enc: u16,
  quantization: u16,
  xfer_func: u16,
  flags: u16,
  reserved: array(u16, 10),
});

export const subdevFormat = struct('v4l2_subdev_format', {
  which: u32,
  pad: u32,
  format: busFormat,
  stream: u32,
  reserved: array(u32, 7),
});

export const busCodeEnum = struct('v4l2_subdev_mbus_code_enum', {
  pad: u32,
  index: u32,
  code: u32,
  which: u32,
  flags: u32,
  stream: u32,
  reserved: array(u32, 6),
});

export const frameSizeEnum = struct('v4l2_subdev_frame_size_enum', {
  index: u32,
  pad: u32,
  code: u32,
  min_width: u32,
  max_width: u32,
  min_height: u32,
  max_height: u32,
  which: u32,
  stream: u32,
  reserved: array(u32, 7),
});

export const frameInterval = struct('v4l2_subdev_frame_interval', {
  pad: u32,
  interval: fract,
  stream: u32,
  which: u32,
  reserved: array(u32, 7),
});

export const frameIntervalEnum = struct('v4l2_subdev_frame_interval_enum', {
  index: u32,
  pad: u32,
  code: u32,
  width: u32,
  height: u32,
  interval: fract,
  which: u32,
  stream: u32,
  reserved: array(u32, 7),
});

export const selection = struct('v4l2_subdev_selection', {
  which: u32,
  pad: u32,
  target: u32,
  flags: u32,
  r: rect,
  stream: u32,
  reserved: array(u32, 7),
});

export const route = struct('v4l2_subdev_route', {
  sink_pad: u32,
  sink_stream: u32,
  source_pad: u32,
  source_stream: u32,
  flags: u32,
  reserved: array(u32, 5),
});

export const routing = struct('v4l2_subdev_routing', {
  which: u32,
  len_routes: u32,
  routes: pointer64,
  num_routes: u32,
  reserved: array(u32, 11),
});
