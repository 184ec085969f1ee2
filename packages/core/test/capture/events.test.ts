import { withVideoNode } from '@rx-v4l2/core';
import { errno } from '@rx-v4l2/ioctl';
import { imx219, uvcWebcam } from '@rx-v4l2/testing';
import { concatMap, ignoreElements, map, merge, take } from 'rxjs';
import { bent } from '../../../../test-support/bent-kernel';
import { errorOf, like, marbles, one } from '../../../../test-support/observe';
import { rig } from '../../../../test-support/rigs';
import { cameraWithControls } from '../support/cameras';

describe('events', () => {
  const types = ['control', 'source-change', 'end-of-stream', 'frame-sync'];

  it(
    'come from other handles and from the driver, until the device goes',
    marbles(({ cold, expectObservable }) => {
      const { kernel, video } = cameraWithControls({ events: types });
      const actions = {
        c: () => video((other) => other.setControl('wide', 2n ** 60n)).subscribe(),
        s: () => kernel.raise('/dev/video0', { type: 'source-change', source: 2 }),
        e: () => kernel.raise('/dev/video0', { type: 'end-of-stream' }),
        u: () => kernel.unplug('/dev/video0'),
      };
      cold('-c-s-e-u', actions).subscribe((act) => act());
      const events = {
        c: {
          type: 'control',
          control: like({ key: 'wide' }),
          value: '1152921504606846976',
          changes: ['value'],
          timestamp: 1,
        },
        s: { type: 'source-change', source: 2, timestamp: 3 },
        e: { type: 'end-of-stream', timestamp: 5 },
      };
      expectObservable(video((node) => node.events())).toBe('-c-s-e-#', events, like({ kind: 'disconnected' }));
    }),
  );

  it(
    'reach each subscriber of one handle, and outlive the first to leave',
    marbles(({ cold, expectObservable, flush }) => {
      const { kernel, video } = cameraWithControls();
      const heard = video((node) => {
        const values = (label, options) => node.events(options).pipe(map(({ value }) => `${label}${value}`));
        const changes = cold('-1----2').pipe(
          concatMap((value) => node.setControl('gain_db', value)),
          ignoreElements(),
        );
        return merge(
          values('a').pipe(take(1)),
          values('b', { controls: ['gain_db'] }),
          values('c', { controls: ['mask'] }),
          changes,
        );
      });
      expectObservable(heard, '^-------!').toBe('-(ab)-c', { a: 'a1', b: 'b1', c: 'b2' });
      flush();
      expect(kernel.descriptors).toBe(0);
    }),
  );

  it(
    'mark the start of each frame',
    marbles(({ cold, expectObservable }) => {
      const { video } = cameraWithControls({ events: types, clock: cold('-f-f') });
      const starts = video((node) =>
        merge(node.events({ types: ['frame-sync'] }), node.frames().pipe(ignoreElements())),
      );
      expectObservable(starts, '^---!').toBe('-a-b', { a: like({ sequence: 0 }), b: like({ sequence: 1 }) });
    }),
  );

  it('carry the new range that a format gives a control', () => {
    const change = rig(imx219()).pad((pad, sensor) =>
      merge(
        sensor.events({ controls: ['vertical_blanking'] }),
        pad.setFormat({ code: 'SRGGB10_1X10', width: 640, height: 480 }).pipe(ignoreElements()),
      ).pipe(take(1)),
    );
    expect(one(change)).toMatchObject({ value: 1283, changes: ['value', 'range'], control: { max: 65054 } });
  });

  it('are an error where the driver has none, instead of a silence', () => {
    expect(errorOf(cameraWithControls().video((video) => video.events({ types: ['frame-sync'] })))).toMatchObject({
      kind: 'unsupported',
    });
    expect(errorOf(cameraWithControls({ events: [] }).video((video) => video.events())).message).toContain(
      'has no events',
    );
    expect(errorOf(cameraWithControls().video((video) => video.events({ types: ['vsync'] }))).message).toContain(
      "must be 'control' or",
    );
  });
});

describe("on a vendor's kernel", () => {
  it('an unplug ends idle events although it wakes no poll', () => {
    const fake = rig(uvcWebcam()).kernel;
    const kernel = bent(fake, () => undefined, { poll: () => ({ arm() {}, close() {} }) });
    let seen;
    withVideoNode('/dev/video0', (video) => video.events(), { kernel }).subscribe({ error: (error) => (seen = error) });
    fake.unplug('/dev/video0');
    expect(seen).toMatchObject({ kind: 'disconnected', errno: -errno.ENODEV });
  });
});
