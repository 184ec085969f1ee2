// Keeps capturing from one camera across an unplug, whatever node number it comes back with.
import { camera } from '@rx-v4l2/core';
import { usbWebcam } from '@rx-v4l2/testing';
import { distinctUntilKeyChanged, take } from 'rxjs';
import { chooseDevice, report } from './support/device';

const webcam = usbWebcam();
const { path, options, fake } = chooseDevice(webcam, '/dev/video0');
let streams = 0;

camera({ device: path }, { ...options, reconnect: true })
  // This only ends the example. The frames of one stream share one format object, so it keeps the first of each.
  .pipe(distinctUntilKeyChanged('format'), take(2))
  .subscribe({
    next({ sequence }) {
      console.log(`${streams++ ? 'Resumed' : 'Capturing'} at frame ${sequence}`);
      if (fake && streams === 1) setTimeout(() => fake.unplug(path), 50);
      if (fake && streams === 1) setTimeout(() => fake.plug(webcam), 100);
    },
    error: report,
  });
