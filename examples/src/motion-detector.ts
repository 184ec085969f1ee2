// Waits for something to move, and saves that as motion.mp4, from a second before until a second after. It needs ffmpeg.
import { camera, limitRate } from '@rx-v4l2/core';
import { saveVideo, settled, toGrey, type Picture } from '@rx-v4l2/picture';
import { usbWebcam } from '@rx-v4l2/testing';
import { debounceTime, exhaustMap, filter, first, last, pairwise, ReplaySubject, share } from 'rxjs';
import { startWith, takeUntil } from 'rxjs';
import { chooseDevice, report } from './support/device';
import { passerBy } from './support/scenes';

const { path, options } = chooseDevice(usbWebcam({ scene: passerBy }), '/dev/video0');

/** Whether a hundredth of the pixels changed by more than noise does. */
function differ([before, after]: [Picture, Picture]): boolean {
  const changed = after.data.filter((value, at) => Math.abs(value - (before.data[at] ?? 0)) > 25);
  return changed.length > after.data.length / 100;
}

const frames = camera({ device: path, width: 320, height: 240, frameRate: 30 }, options).pipe(
  settled(),
  // A recording that joins gets the last 30 frames first.
  share({ connector: () => new ReplaySubject(30) }),
);
const motion = frames.pipe(limitRate(5), toGrey({ width: 64 }), pairwise(), filter(differ), share());
const calm = motion.pipe(startWith('now'), debounceTime(1000));

motion
  .pipe(
    exhaustMap(() => frames.pipe(takeUntil(calm), saveVideo('motion.mp4'), last())),
    // To go on watching, leave this out, and give each clip a name of its own.
    first(),
  )
  .subscribe({ next: () => console.log('Saved motion.mp4'), error: report });
