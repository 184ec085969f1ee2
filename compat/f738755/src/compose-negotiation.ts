// `negotiate` is four operators. Written out, they can be watched, reordered or replaced.
import { applyTo, bestFirst, describeFormat, matching, tryOn } from '@rx-v4l2/core';
import { ov5640 } from '@rx-v4l2/testing';
import { tap } from 'rxjs';
import { chooseDevice, report, withTarget } from './support/device';

withTarget(chooseDevice(ov5640(), '/dev/v4l-subdev0'), (target) =>
  target.modes().pipe(
    matching({ width: 1920, height: 1080, frameRate: { min: 30 } }),
    bestFirst(),
    tryOn(target),
    // Only one line appears: nothing more is tried once a candidate holds.
    tap((candidate) => console.log(`Tried: ${describeFormat(candidate)}`)),
    applyTo(target),
  ),
).subscribe({ next: (settings) => console.log(`Applied: ${describeFormat(settings)}`), error: report });
