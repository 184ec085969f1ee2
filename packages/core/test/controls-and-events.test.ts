import { fakeVideoNode, imx219 } from '@rx-v4l2/testing';
import { concatMap, ignoreElements, map, merge, take } from 'rxjs';
import { errorOf, like, marbles, now, one } from '../../../test-support/observe';
import { rig } from '../../../test-support/rigs';

const controls = [
  { id: 1, name: 'Gain (dB)', min: -10, max: 10 },
  { id: 2, name: 'Wide', type: 'integer64', min: '-9223372036854775808', max: '9223372036854775807', default: 0 },
  { id: 3, name: 'Mask', type: 'bitmask', max: 0x80000001 },
  { id: 4, name: 'Label', type: 'string', min: 0, max: 4 },
  {
    id: 5,
    name: 'Gappy',
    menu: [
      { index: 1, name: 'One' },
      { index: 3, name: 'Three' },
    ],
  },
  { id: 6, name: 'Matrix', type: 'compound' },
];
const camera = (more) => rig(fakeVideoNode({ controls, formats: [{ code: 'GREY', sizes: ['2x2'] }], ...more }));
const set = (control, value) =>
  camera().video((video) => video.setControl(control, value).pipe(concatMap(() => video.getControl(control))));

describe('controls', () => {
  it('are listed as data that survives JSON', () => {
    const listed = now(camera().video((video) => video.controls()));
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
    expect(now(camera().video((video) => video.controlMenu('gappy')))).toEqual(controls[4].menu);
    expect(errorOf(camera().video((video) => video.controlMenu('mask'))).message).toContain('no menu');
  });
});

describe('events', () => {
  const types = ['control', 'source-change', 'end-of-stream', 'frame-sync'];

  it(
    'come from other handles and from the driver, until the device goes',
    marbles(({ cold, expectObservable }) => {
      const { kernel, video } = camera({ events: types });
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
      const { kernel, video } = camera();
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
      const { video } = camera({ events: types, clock: cold('-f-f') });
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
    expect(errorOf(camera().video((video) => video.events({ types: ['frame-sync'] })))).toMatchObject({
      kind: 'unsupported',
    });
    expect(errorOf(camera({ events: [] }).video((video) => video.events())).message).toContain('has no events');
    expect(errorOf(camera().video((video) => video.events({ types: ['vsync'] }))).message).toContain(
      "must be 'control' or",
    );
  });
});
