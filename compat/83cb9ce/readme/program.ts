import { applyTo, bestFirst, describeFormat, matching, tryOn, withSubdev } from '@rx-v4l2/core';
import { fakeKernel, ov5640 } from '@rx-v4l2/testing';

const options = { kernel: fakeKernel([ov5640()]) }; // leave this out to use a real device
const wish = matching({ width: 1920, height: 1080, frameRate: { min: 30 }, code: 'UYVY8_1X16' });

withSubdev(
  '/dev/v4l-subdev0',
  (sensor) =>
    sensor
      .pad(0)
      .modes()
      .pipe(wish, bestFirst(), tryOn(sensor.pad(0)), applyTo(sensor.pad(0))),
  options,
).subscribe((chosen) => console.log(describeFormat(chosen)));
// UYVY8_1X16 1920x1080 at 30 fps
