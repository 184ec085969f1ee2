import { array, long, pointer, s32, u32, u8 } from '../layout/scalars';
import { struct, union } from '../layout/struct';

export const requestBuffers = struct('v4l2_requestbuffers', {
  count: u32,
  type: u32,
  memory: u32,
  capabilities: u32,
  flags: u8,
  reserved: array(u8, 3),
});

export const plane = struct('v4l2_plane', {
  bytesused: u32,
  length: u32,
  m: union({ mem_offset: u32, userptr: pointer }),
  data_offset: u32,
  reserved: array(u32, 11),
});

// On 32-bit this is the 32-bit time_t layout, which kernels before 5.6 need. Stamps count from boot, so they fit.
export const buffer = struct('v4l2_buffer', {
  index: u32,
  type: u32,
  bytesused: u32,
  flags: u32,
  field: u32,
  timestamp: struct('timeval', { tv_sec: long, tv_usec: long }),
  timecode: struct('v4l2_timecode', {
    type: u32,
    flags: u32,
    frames: u8,
    seconds: u8,
    minutes: u8,
    hours: u8,
    userbits: array(u8, 4),
  }),
  sequence: u32,
  memory: u32,
  m: union({ offset: u32, planes: pointer }),
  length: u32,
  reserved2: u32,
  request_fd: s32,
});

/** STREAMON and STREAMOFF take a bare `int`. */
export const bufferType = struct('', { type: u32 });
