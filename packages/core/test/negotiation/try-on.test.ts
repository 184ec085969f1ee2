import { tryOn } from '@rx-v4l2/core';
import { usbWebcam } from '@rx-v4l2/testing';
import { NEVER, of } from 'rxjs';
import { errorOf, like, marbles, now } from '../../../../test-support/observe';
import { rig } from '../../../../test-support/rigs';
import { asked, got, slowWebcam } from '../support/slow-webcam';

describe('tryOn', () => {
  it(
    'tries one at a time, drops what breaks its constraints, and changes nothing',
    marbles(({ cold, expectObservable, flush }) => {
      const webcam = slowWebcam();
      const discrete = {
        ...asked,
        x: { ...asked.x, mode: { code: 'YUYV', size: { type: 'discrete', width: 999, height: 720 } } },
      };
      expectObservable(webcam.video((camera) => cold('(axb|)', discrete).pipe(tryOn(camera)))).toBe('--a---(b|)', got);
      flush();
      expect(webcam.writes()).toEqual([]);
    }),
  );

  it(
    "passes on the source's error and the driver's",
    marbles(({ cold, expectObservable }) => {
      expectObservable(slowWebcam().video((camera) => cold('a#', asked).pipe(tryOn(camera)))).toBe('--(a#)', got);
      const failing = slowWebcam({ name: 'VIDIOC_TRY_FMT', skip: 1, error: 'EIO' });
      expectObservable(failing.video((camera) => cold('(ab|)', asked).pipe(tryOn(camera)))).toBe(
        '--a-#',
        got,
        like({ code: 'EIO' }),
      );
    }),
  );

  it(
    'tries no more after an unsubscribe',
    marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
      const webcam = slowWebcam();
      const source = cold('(aba)', asked);
      expectObservable(
        webcam.video((camera) => source.pipe(tryOn(camera))),
        '^--!',
      ).toBe('--a', got);
      expectSubscriptions(source.subscriptions).toBe('^--!');
      flush();
      expect(webcam.calls('VIDIOC_TRY_FMT')).toHaveLength(2);
    }),
  );

  it('fails if nothing survives, and completes if nothing came', () => {
    const { video } = rig(usbWebcam());
    expect(errorOf(video((camera) => of(asked.x).pipe(tryOn(camera))))).toMatchObject({
      constraint: 'width',
      nearest: [like({ width: 1280 })],
    });
    expect(now(video((camera) => of().pipe(tryOn(camera))))).toEqual([]);
    expect(errorOf(video((camera) => camera.modes().pipe(tryOn(camera)))).message).toContain(
      'put matching() after modes()',
    );
    expect(() => tryOn({})).toThrow('Expected a pad');
  });

  it('cannot keep a scope open by waiting for its source', () => {
    const { kernel, video } = rig(usbWebcam());
    const error = jest.fn();
    now(video((camera) => [NEVER.pipe(tryOn(camera)).subscribe({ error })]));
    expect(error.mock.calls[0][0].message).toContain('after its scope ended');
    expect(kernel.descriptors).toBe(0);
  });
});
