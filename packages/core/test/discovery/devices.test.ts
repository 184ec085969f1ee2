import { devices } from '@rx-v4l2/core';
import { fakeKernel, fakeVideoNode, imx219, usbWebcam } from '@rx-v4l2/testing';
import { now } from '../../../../test-support/observe';

it('tells roles apart, and lists a node that it cannot open', () => {
  const kernel = fakeKernel([
    usbWebcam(),
    imx219(),
    fakeVideoNode({ role: 'output', path: '/dev/video10' }),
    fakeVideoNode({}),
  ]);
  kernel.permit('/dev/video2', false);
  const found = now(devices({ kernel }));
  expect(found.map(({ path, role, problem }) => [path, role, problem?.kind])).toEqual([
    ['/dev/media0', 'media', undefined],
    ['/dev/v4l-subdev0', 'subdev', undefined],
    ['/dev/video0', 'capture', undefined],
    ['/dev/video1', 'metadata', undefined],
    ['/dev/video2', 'unknown', 'permission'],
    ['/dev/video10', 'output', undefined],
  ]);
  expect(new Set(found.map(({ id }) => id)).size).toBe(6);
  expect(kernel.descriptors).toBe(0);
});
