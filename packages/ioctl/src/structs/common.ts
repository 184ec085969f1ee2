import { s32, u32 } from '../layout/scalars';
import { struct } from '../layout/struct';

export const fract = struct('v4l2_fract', { numerator: u32, denominator: u32 });

export const rect = struct('v4l2_rect', { left: s32, top: s32, width: u32, height: u32 });
