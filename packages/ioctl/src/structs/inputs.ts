import { array, text, u32, u64, u8 } from '../layout/scalars';
import { overlay, struct } from '../layout/struct';
import { fract } from './common';

export const input = struct('v4l2_input', {
  index: u32,
  name: text(32),
  type: u32,
  audioset: u32,
  tuner: u32,
  std: u64,
  status: u32,
  capabilities: u32,
  reserved: array(u32, 3),
});

/** The kernel takes a bare int. */
export const inputIndex = struct('', { index: u32 });

export const standardId = struct('', { id: u64 });

const btTimings = struct(
  'v4l2_bt_timings',
  {
    width: u32,
    height: u32,
    interlaced: u32,
    polarities: u32,
    pixelclock: u64,
    hfrontporch: u32,
    hsync: u32,
    hbackporch: u32,
    vfrontporch: u32,
    vsync: u32,
    vbackporch: u32,
    il_vfrontporch: u32,
    il_vsync: u32,
    il_vbackporch: u32,
    standards: u32,
    flags: u32,
    picture_aspect: fract,
    cea861_vic: u8,
    hdmi_vic: u8,
    reserved: array(u8, 46),
  },
  { packed: true },
);

export const dvTimings = struct(
  'v4l2_dv_timings',
  { type: u32, bt: btTimings, reserved: overlay(array(u32, 32)) },
  { packed: true },
);
