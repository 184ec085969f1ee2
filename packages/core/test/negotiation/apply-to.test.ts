import { applyTo, negotiate, OverconstrainedError } from '@rx-v4l2/core';
import { fakeSubdev, usbWebcam } from '@rx-v4l2/testing';
import { merge, NEVER, of } from 'rxjs';
import { errorOf, like, marbles, now, per } from '../../../../test-support/observe';
import { rig } from '../../../../test-support/rigs';
import { asked, got, slowWebcam, widthOf } from '../support/slow-webcam';

describe('applyTo', () => {
  it(
    'applies the first that holds, and leaves its source',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('xa--------b|', asked);
      // The first is set, found wanting and put back: two slow sets.
      expectObservable(slowWebcam().video((camera) => source.pipe(applyTo(camera)))).toBe('---------(a|)', got);
      expectSubscriptions(source.subscriptions).toBe('^--------!');
    }),
  );

  it(
    'puts the format back after an unsubscribe before the result, but not after it',
    marbles(({ cold, expectObservable, flush }) => {
      const [early, late] = [slowWebcam(), slowWebcam()];
      expectObservable(
        early.video((camera) => cold('a', asked).pipe(applyTo(camera))),
        '^-!',
      ).toBe('');
      expectObservable(
        late.video((camera) => merge(NEVER, cold('a', asked).pipe(applyTo(camera)))),
        '^---!',
      ).toBe('---a', got);
      flush();
      expect([widthOf(early), widthOf(late)]).toEqual([640, 1280]);
    }),
  );

  it(
    'puts the format back before it reports an error',
    marbles(({ cold, expectObservable, flush }) => {
      const webcam = slowWebcam({ name: 'VIDIOC_S_PARM', error: 'EIO', times: 1 });
      const source = cold('a', { a: { ...asked.a, interval: per(10) } });
      expectObservable(webcam.video((camera) => source.pipe(applyTo(camera)))).toBe(
        '------#',
        undefined,
        like({ code: 'EIO', leftChanged: [] }),
      );
      expectObservable(slowWebcam().video((camera) => cold('-#').pipe(applyTo(camera)))).toBe('-#');
      expectObservable(slowWebcam().video((camera) => cold('-|').pipe(applyTo(camera)))).toBe(
        '-#',
        undefined,
        expect.any(OverconstrainedError),
      );
      flush();
      expect(widthOf(webcam)).toBe(640);
    }),
  );

  it('says what is left changed if that fails too', () => {
    const { kernel, video } = rig(usbWebcam());
    kernel.script({ name: 'VIDIOC_S_PARM', error: 'EIO', times: 1 });
    kernel.script({ name: 'VIDIOC_S_FMT', error: 'EBUSY', skip: 1 });
    const error = errorOf(video((camera) => negotiate(camera, { width: 1280 })));
    expect(error).toMatchObject({ code: 'EIO', leftChanged: ['the format of /dev/video0, which was YUYV 640x480'] });
    expect(error.message).toContain('Left changed: the format of /dev/video0');
  });

  it(
    'reports that elsewhere if the subscriber has left',
    marbles(({ expectObservable, flush }) => {
      const onTeardownError = jest.fn();
      const webcam = slowWebcam({ name: 'VIDIOC_S_FMT', error: 'EIO', skip: 1 });
      expectObservable(
        webcam.video((camera) => of(asked.a).pipe(applyTo(camera)), { onTeardownError }),
        '^!',
      ).toBe('');
      flush();
      expect(onTeardownError.mock.calls).toEqual([
        [like({ leftChanged: expect.arrayContaining([expect.stringContaining('YUYV 640x480')]) })],
      ]);
    }),
  );

  it('never retries EBUSY', () => {
    const { kernel, video, writes } = rig(usbWebcam());
    kernel.script({ name: 'VIDIOC_S_FMT', error: 'EBUSY' });
    expect(errorOf(video((camera) => negotiate(camera, { width: 1280 })))).toMatchObject({ kind: 'busy' });
    expect(writes()).toHaveLength(1);
  });

  it('restores the source pad and the crop that a sink pad resets', () => {
    const formats = [{ code: 'Y8_1X8' }];
    const { kernel, subdev } = rig(
      fakeSubdev({
        pads: [
          { scales: true, formats },
          { direction: 'sink', crops: true, formats, rate: 30 },
        ],
      }),
    );
    const crop = { left: 2, top: 4, width: 100, height: 100 };
    now(
      subdev((scaler) =>
        merge(
          scaler.pad(1).setSelection('crop', crop),
          scaler.pad(0).setFormat({ code: 'Y8_1X8', width: 50, height: 50 }),
        ),
      ),
    );
    kernel.script({ name: 'VIDIOC_SUBDEV_S_FRAME_INTERVAL', error: 'EIO', times: 1 });
    expect(errorOf(subdev((scaler) => negotiate(scaler.pad(1), { width: 800, frameRate: 5 })))).toMatchObject({
      code: 'EIO',
      leftChanged: [],
    });
    expect(now(subdev((scaler) => merge(scaler.pad(1).getSelection('crop'), scaler.pad(0).getFormat())))).toEqual([
      crop,
      like({ width: 50 }),
    ]);
  });
});
