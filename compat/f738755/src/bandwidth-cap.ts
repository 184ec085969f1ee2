// Your own operator: candidates are plain values, so ordinary RxJS works on them.
import {
  applyTo,
  bestFirst,
  describeFormat,
  matching,
  OverconstrainedError,
  toFrameRate,
  tryOn,
  type Candidate,
} from '@rx-v4l2/core';
import { usbWebcam } from '@rx-v4l2/testing';
import { filter, pipe, throwIfEmpty, type MonoTypeOperatorFunction } from 'rxjs';
import { chooseDevice, report, withTarget } from './support/device';

/** Keeps what a link of so many megapixels a second can carry. A rate that is unknown counts as 30. */
function capBandwidth<T extends Candidate>(megapixels: number): MonoTypeOperatorFunction<T> {
  return pipe(
    filter(
      ({ width, height, interval }) => width * height * (interval ? toFrameRate(interval) : 30) <= megapixels * 1e6,
    ),
    throwIfEmpty(() => new OverconstrainedError(`Nothing fits in ${megapixels} megapixels a second.`, '')),
  );
}

withTarget(chooseDevice(usbWebcam(), '/dev/video0'), (target) =>
  target
    .modes()
    .pipe(
      matching({ width: 1920, height: 1080, frameRate: { min: 25 } }),
      capBandwidth(30),
      bestFirst(),
      tryOn(target),
      applyTo(target),
    ),
).subscribe({ next: (settings) => console.log(describeFormat(settings)), error: report });
