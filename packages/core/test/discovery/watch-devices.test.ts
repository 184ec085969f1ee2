import { watchDevices } from '@rx-v4l2/core';
import { fakeKernel, fakeVideoNode, imx219 } from '@rx-v4l2/testing';
import { filter, map } from 'rxjs';
import { marbles } from '../../../../test-support/observe';

const camera = fakeVideoNode({ name: 'mine' });
const changes = (kernel) => watchDevices({ kernel }).pipe(filter(({ device }) => device.name === 'mine'));
const play = (cold, diagram, actions) => cold(diagram, actions).subscribe((act) => act());

it(
  'keeps an identity when the node number moves',
  marbles(({ cold, expectObservable }) => {
    const kernel = fakeKernel([camera]);
    play(cold, '--u-o-p', {
      u: () => kernel.unplug('/dev/video0'),
      o: () => kernel.plug(fakeVideoNode({})),
      p: () => kernel.plug(camera),
    });
    const id = 'platform/fake.0/video-0/mine';
    expectObservable(changes(kernel).pipe(map(({ type, device }) => [type, device.path, device.id])), '^------!').toBe(
      'a-r---b',
      {
        a: ['added', '/dev/video0', id],
        r: ['removed', '/dev/video0', id],
        b: ['added', '/dev/video1', id],
      },
    );
  }),
);

it(
  'adds a node only once its permissions have come',
  marbles(({ cold, expectObservable }) => {
    const kernel = fakeKernel();
    play(cold, '-p-o-g', {
      p: () => kernel.plug(camera, { permitted: false }),
      o: () => kernel.plug(imx219()),
      g: () => kernel.permit('/dev/video0'),
    });
    expectObservable(changes(kernel).pipe(map(({ type }) => type[0])), '^-----!').toBe('-i---a');
  }),
);

it(
  'misses no replug that comes while it is looking, and stops at an unsubscribe',
  marbles(({ cold, expectObservable, flush }) => {
    const kernel = fakeKernel([camera, imx219({ path: '/dev/z' })]);
    kernel.script({ name: 'open', path: '/dev/z', latency: 4 });
    play(cold, '-up----u', { u: () => kernel.unplug('/dev/video0'), p: () => kernel.plug(camera) });
    expectObservable(changes(kernel).pipe(map(({ type }) => type[0])), '^-----!').toBe('a---(ra)');
    flush();
    expect(kernel.descriptors).toBe(0);
  }),
);
