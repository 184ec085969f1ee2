import { like, per } from '../../../../test-support/observe';

export const mode = (code, width, height, interval) => ({
  code,
  size: { type: 'discrete', width, height },
  ...(interval && { interval: { type: 'discrete', ...interval } }),
});

/** Values for marble diagrams: three modes, and the candidate that each becomes. */
export const modes = {
  a: mode('YUYV', 640, 480, per(30)),
  b: mode('MJPG', 1280, 720, per(30)),
  c: mode('YUYV', 1280, 720, per(10)),
};
export const chosen = { a: like({ width: 640 }), b: like({ code: 'MJPG' }), c: like({ interval: per(10) }) };
