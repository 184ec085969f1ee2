// Keeps capturing from one camera across an unplug, whatever node number it comes back with.
import { devices, V4l2Error, watchDevices, withVideoNode, type Frame } from '@rx-v4l2/core';
import { usbWebcam } from '@rx-v4l2/testing';
import { catchError, distinctUntilKeyChanged, EMPTY, filter, first, map, switchMap, take, type Observable } from 'rxjs';
import { chooseDevice, report } from './support/device';

const webcam = usbWebcam();
const { path, options, fake } = chooseDevice(webcam, '/dev/video0');

function framesUntilGone(node: string): Observable<Frame> {
  return withVideoNode(node, (video) => video.frames(), options).pipe(
    catchError((error: unknown) => {
      if (!(error instanceof V4l2Error && ['disconnected', 'not-found'].includes(error.kind))) throw error;
      console.log('Disconnected');
      return EMPTY;
    }),
  );
}

devices(options)
  .pipe(
    first((device) => device.path === path),
    switchMap(({ id }) =>
      watchDevices(options).pipe(filter(({ type, device }) => type === 'added' && device.id === id)),
    ),
    switchMap(({ device }, plugging) => framesUntilGone(device.path).pipe(map((frame) => ({ frame, plugging })))),
    // The rest only ends the example: it shows the first frame before the unplug, and the first after.
    distinctUntilKeyChanged('plugging'),
    take(2),
  )
  .subscribe({
    next({ frame, plugging }) {
      console.log(`${plugging ? 'Resumed' : 'Capturing'} at frame ${frame.sequence}`);
      if (fake && !plugging) setTimeout(() => fake.unplug(path), 50);
      if (fake && !plugging) setTimeout(() => fake.plug(webcam), 100);
    },
    error: report,
  });
