// What `pnpm start` runs: count what a camera offers, then settle on a format.
import { describeFormat, negotiate } from '@rx-v4l2/core';
import { ov5640 } from '@rx-v4l2/testing';
import { concat, map, toArray } from 'rxjs';
import { chooseDevice, report, withTarget } from './support/device';

withTarget(chooseDevice(ov5640(), '/dev/v4l-subdev0'), (target) =>
  concat(
    target.modes().pipe(
      toArray(),
      map((modes) => `Offers: ${modes.length} modes in ${new Set(modes.map(({ code }) => code)).size} codes`),
    ),
    ['Asking: about 1280x720 at 30 fps, in YUYV if it has that'],
    negotiate(target, { width: 1280, height: 720, frameRate: 30, code: ['YUYV8_1X16', 'YUYV'] }).pipe(
      map((settings) => `Result: ${describeFormat(settings)}`),
    ),
  ),
).subscribe({ next: console.log, error: report });
