import { array, pointer, s32, s64, text, u32, u64 } from '../layout/scalars';
import { overlay, struct } from '../layout/struct';

export const queryControl = struct('v4l2_query_ext_ctrl', {
  id: u32,
  type: u32,
  name: text(32),
  minimum: s64,
  maximum: s64,
  step: u64,
  default_value: s64,
  flags: u32,
  elem_size: u32,
  elems: u32,
  nr_of_dims: u32,
  dims: array(u32, 4),
  reserved: array(u32, 32),
});

export const queryMenu = struct(
  'v4l2_querymenu',
  { id: u32, index: u32, name: text(32), value: overlay(s64), reserved: u32 },
  { packed: true },
);

export const control = struct(
  'v4l2_ext_control',
  { id: u32, size: u32, reserved2: array(u32, 1), value: s32, value64: overlay(s64), ptr: overlay(pointer) },
  { packed: true },
);

export const controls = struct('v4l2_ext_controls', {
  which: u32,
  count: u32,
  error_idx: u32,
  request_fd: s32,
  reserved: array(u32, 1),
  controls: pointer,
});
