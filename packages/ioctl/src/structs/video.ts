import { array, pointer, text, u16, u32, u8 } from '../layout/scalars';
import { overlay, struct, union } from '../layout/struct';
import { fract, rect } from './common';

export const capability = struct('v4l2_capability', {
  driver: text(16),
  card: text(32),
  bus_info: text(32),
  version: u32,
  capabilities: u32,
  device_caps: u32,
  reserved: array(u32, 3),
});

export const formatDescription = struct('v4l2_fmtdesc', {
  index: u32,
  type: u32,
  flags: u32,
  description: text(32),
  pixelformat: u32,
  mbus_code: u32,
  reserved: array(u32, 3),
});

export const frameSizeEnum = struct('v4l2_frmsizeenum', {
  index: u32,
  pixel_format: u32,
  type: u32,
  discrete: struct('v4l2_frmsize_discrete', { width: u32, height: u32 }),
  stepwise: overlay(
    struct('v4l2_frmsize_stepwise', {
      min_width: u32,
      max_width: u32,
      step_width: u32,
      min_height: u32,
      max_height: u32,
      step_height: u32,
    }),
  ),
  reserved: array(u32, 2),
});

export const frameIntervalEnum = struct('v4l2_frmivalenum', {
  index: u32,
  pixel_format: u32,
  width: u32,
  height: u32,
  type: u32,
  discrete: fract,
  stepwise: overlay(struct('v4l2_frmival_stepwise', { min: fract, max: fract, step: fract })),
  reserved: array(u32, 2),
});

const pixFormat = struct('v4l2_pix_format', {
  width: u32,
  height: u32,
  pixelformat: u32,
  field: u32,
  bytesperline: u32,
  sizeimage: u32,
  colorspace: u32,
  priv: u32,
  flags: u32,
  ycbcr_enc: u32,
  quantization: u32,
  xfer_func: u32,
});

const planeFormat = struct(
  'v4l2_plane_pix_format',
  { sizeimage: u32, bytesperline: u32, reserved: array(u16, 6) },
  { packed: true },
);

const multiPlanarFormat = struct(
  'v4l2_pix_format_mplane',
  {
    width: u32,
    height: u32,
    pixelformat: u32,
    field: u32,
    colorspace: u32,
    plane_fmt: array(planeFormat, 8),
    num_planes: u8,
    flags: u8,
    ycbcr_enc: u8,
    quantization: u8,
    xfer_func: u8,
    reserved: array(u8, 7),
  },
  { packed: true },
);

// Never used, but its pointers align the union below: v4l2_format is 208 bytes on 64-bit and 204 on 32-bit.
const overlayWindow = struct('v4l2_window', {
  w: rect,
  field: u32,
  chromakey: u32,
  clips: pointer,
  clipcount: u32,
  bitmap: pointer,
  global_alpha: u8,
});

/** A video node's format. */
export const format = struct('v4l2_format', {
  type: u32,
  fmt: union({ pix: pixFormat, pix_mp: multiPlanarFormat, win: overlayWindow, raw_data: array(u8, 200) }),
});

// v4l2_outputparm has the same layout, so `capture` serves both directions.
const captureParameters = struct('v4l2_captureparm', {
  capability: u32,
  capturemode: u32,
  timeperframe: fract,
  extendedmode: u32,
  readbuffers: u32,
  reserved: array(u32, 4),
});

export const streamParameters = struct('v4l2_streamparm', {
  type: u32,
  parm: union({ capture: captureParameters, raw_data: array(u8, 200) }),
});

export const selection = struct('v4l2_selection', {
  type: u32,
  target: u32,
  flags: u32,
  r: rect,
  reserved: array(u32, 9),
});
