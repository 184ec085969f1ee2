import { ov5640, uvcWebcam } from '@rx-v4l2/testing';
import { concatMap, first, merge, Subject } from 'rxjs';
import { errorOf, now, one } from '../../../../test-support/observe';
import { rig } from '../../../../test-support/rigs';
import { camera, cameraWithControls, controls } from '../support/cameras';

const set = (control, value) =>
  cameraWithControls().video((video) =>
    video.setControl(control, value).pipe(concatMap(() => video.getControl(control))),
  );

describe('controls', () => {
  it('are listed as data that survives JSON', () => {
    const listed = now(cameraWithControls().video((video) => video.controls()));
    expect(JSON.parse(JSON.stringify(listed))).toEqual(listed);
    expect(listed.slice(0, 2)).toMatchObject([
      { key: 'gain_db', type: 'integer', min: -10 },
      { max: '9223372036854775807' },
    ]);
  });

  it.each([
    ['Gain (dB)', -99, -10],
    ['gain_db', true, 1],
    [2, 2n ** 63n - 1n, '9223372036854775807'],
    ['wide', '-9007199254740993', '-9007199254740993'],
    ['wide', 2 ** 40, 2 ** 40],
    ['mask', 0xffffffff, 0x80000001],
    ['label', 'né', 'né'],
  ])('set %p to %p, and read %p', (control, value, result) => {
    expect(one(set(control, value))).toBe(result);
  });

  it.each([
    ['gain_db', 2 ** 31, 'has 32 bits'],
    ['gain_db', 0.5, 'takes a whole number'],
    ['gain_db', undefined, 'needs a value'],
    ['wide', 2 ** 53, 'use a bigint'],
    ['wide', 2n ** 63n, 'has 64 bits'],
    ['label', 'toolong', 'at most 4 bytes'],
    ['gappy', 2, 'Its range is 1 to 3'],
    ['matrix', 1, 'can only be listed'],
    ['gian', 1, 'There is no control "gian". This device has: gain_db, wide'],
  ])('refuse to set %p to %p', (control, value, message) => {
    expect(errorOf(set(control, value)).message).toContain(message);
  });

  it('have menus with gaps', () => {
    expect(now(cameraWithControls().video((video) => video.controlMenu('gappy')))).toEqual(controls[4].menu);
    expect(errorOf(cameraWithControls().video((video) => video.controlMenu('mask'))).message).toContain('no menu');
  });

  const ids = { a: 0x980900, b: 0x980901, c: 0x98091a, d: 0x9a0901, e: 0x9a0902, f: 0x9e0903 };
  const failing = (key, fails) =>
    camera({ controls: Object.entries(ids).map(([name, id]) => ({ id, name, ...(name === key && { fails }) })) });

  it.each(['EIO', 'EPIPE', 'EACCES', 'EINVAL'])('are listed past one whose query gives %s', (error) => {
    for (const key of Object.keys(ids)) {
      const keys = now(failing(key, error).video((video) => video.controls())).map((control) => control.key);
      expect(keys).toEqual(Object.keys(ids).filter((other) => other !== key));
    }
  });

  it('are not said to be missing, or none, when the device is at fault', () => {
    const { kernel, video } = failing('b', 'EIO');
    expect(errorOf(video((node) => node.getControl('b'))).message).toContain('refuses to describe: 0x980901');
    kernel.script({ name: 'VIDIOC_QUERY_EXT_CTRL', error: 'EIO' });
    expect(errorOf(video((node) => node.controls()))).toMatchObject({ kind: 'io' });
  });

  it('are not all listed for a wrong name', () => {
    const { message } = errorOf(rig(ov5640()).subdev((sensor) => sensor.getControl('zoom')));
    expect(message).toMatch(/and 10 more\.$/);
  });

  it('are put back if the subscriber leaves half-way, and those that cannot be are named', () => {
    const { kernel, video } = rig(uvcWebcam());
    const stop = kernel.script({ name: 'VIDIOC_S_EXT_CTRLS', skip: 1, error: 'EIO' });
    const error = errorOf(video((node) => node.setControls({ brightness: 1, contrast: 2 })));
    expect(error.leftChanged).toEqual(['brightness of /dev/video0, which was 0']);
    stop();
    const leave = new Subject();
    kernel.script({ name: 'VIDIOC_S_EXT_CTRLS', skip: 1, times: 1, effect: () => leave.next() });
    now(
      merge(
        leave,
        video((node) => node.setControls({ brightness: 5, contrast: 6 })),
      ).pipe(first()),
    );
    expect(
      now(video((node) => node.controlStates()))
        .slice(0, 2)
        .map(({ value }) => value),
    ).toEqual([1, 32]);
  });
});
