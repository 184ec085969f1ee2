import { array, long, s32, s64, u32, u8 } from '../layout/scalars';
import { overlay, struct, union } from '../layout/struct';

export const subscription = struct('v4l2_event_subscription', {
  type: u32,
  id: u32,
  flags: u32,
  reserved: array(u32, 5),
});

export const event = struct('v4l2_event', {
  type: u32,
  u: union({
    ctrl: struct('v4l2_event_ctrl', {
      changes: u32,
      type: u32,
      value: s32,
      value64: overlay(s64),
      flags: u32,
      minimum: s32,
      maximum: s32,
      step: s32,
      default_value: s32,
    }),
    frame_sync: struct('v4l2_event_frame_sync', { frame_sequence: u32 }),
    src_change: struct('v4l2_event_src_change', { changes: u32 }),
    data: array(u8, 64),
  }),
  pending: u32,
  sequence: u32,
  timestamp: struct('timespec', { tv_sec: long, tv_nsec: long }),
  id: u32,
  reserved: array(u32, 8),
});
