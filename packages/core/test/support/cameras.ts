import { fakeVideoNode } from '@rx-v4l2/testing';
import { map } from 'rxjs';
import { rig } from '../../../../test-support/rigs';

/** A camera with tiny grey frames, one every 10 ms. */
export const camera = (more) =>
  rig(fakeVideoNode({ formats: [{ code: 'GREY', sizes: ['4x2', '8x2'], rates: [100] }], ...more }));

/** Turns each frame into its sequence number, which a marble diagram can show. */
export const numbered = map(({ sequence }) => String(sequence));

export const controls = [
  { id: 1, name: 'Gain (dB)', min: -10, max: 10 },
  { id: 2, name: 'Wide', type: 'integer64', min: '-9223372036854775808', max: '9223372036854775807', default: 0 },
  { id: 3, name: 'Mask', type: 'bitmask', max: 0x80000001 },
  { id: 4, name: 'Label', type: 'string', min: 0, max: 4 },
  {
    id: 5,
    name: 'Gappy',
    menu: [
      { index: 1, name: 'One' },
      { index: 3, name: 'Three' },
    ],
  },
  { id: 6, name: 'Matrix', type: 'compound' },
];

export const cameraWithControls = (more) =>
  rig(fakeVideoNode({ controls, formats: [{ code: 'GREY', sizes: ['2x2'] }], ...more }));

/** A format that the fake ov5640 offers, but does not start in. */
export const hd = { code: 'UYVY8_1X16', width: 1280, height: 720 };
