// Follows wishes as they change. switchMap stops the old stream, and the new negotiation waits for that by itself.
import { describeFormat, negotiate, withVideoNode, type Constraints } from '@rx-v4l2/core';
import { usbWebcam } from '@rx-v4l2/testing';
import { BehaviorSubject, switchMap, takeWhile } from 'rxjs';
import { chooseDevice, report } from './support/device';

const { path, options } = chooseDevice(usbWebcam(), '/dev/video0');

// In an app, a resized window or a slower network would push these.
const later: Constraints[] = [
  { width: 1280, frameRate: 30 },
  { width: 320, frameRate: 30 },
];
const wishes = new BehaviorSubject<Constraints>({ width: 640, frameRate: 30 });

withVideoNode(
  path,
  (video) => wishes.pipe(switchMap((wish) => negotiate(video, wish).pipe(switchMap(() => video.frames())))),
  options,
)
  .pipe(takeWhile(() => later.length > 0, true))
  .subscribe({
    next(frame) {
      console.log(`A frame of ${describeFormat(frame.format)}`);
      const wish = later.shift();
      if (wish) wishes.next(wish);
    },
    error: report,
  });
