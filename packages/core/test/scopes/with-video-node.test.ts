import { negotiate, withVideoNode } from '@rx-v4l2/core';
import { constants as c } from '@rx-v4l2/ioctl';
import { fakeVideoNode, usbWebcam } from '@rx-v4l2/testing';
import { bent } from '../../../../test-support/bent-kernel';
import { errorOf, one } from '../../../../test-support/observe';
import { rig } from '../../../../test-support/rigs';
import { camera } from '../support/cameras';

describe('a scope', () => {
  it('goes by device_caps', () => {
    const { kernel } = rig(usbWebcam());
    expect(errorOf(withVideoNode('/dev/video1', () => [], { kernel })).message).toContain('This is a metadata node');
  });

  it.each([
    ['capture', true],
    ['output', true],
    ['output', false],
  ])('picks the buffer type of a %s node, multi-planar: %p', (role, multiPlanar) => {
    const { video } = rig(fakeVideoNode({ role, multiPlanar, formats: [{ code: 'YUYV', sizes: ['64x48'] }] }));
    expect(one(video((node) => negotiate(node, {})))).toMatchObject({
      code: 'YUYV',
      planes: [{ bytesPerLine: 128, sizeImage: 6144 }],
    });
  });
});

it.each([
  [c.V4L2_CAP_VIDEO_OUTPUT, 'capture'],
  [c.V4L2_CAP_VIDEO_OUTPUT | c.V4L2_CAP_VIDEO_M2M | c.V4L2_CAP_READWRITE, 'capture'],
  [c.V4L2_CAP_VIDEO_OUTPUT | c.V4L2_CAP_VIDEO_M2M, 'memory-to-memory'],
])('a capture node that also claims %i is %s, and keeps its output queue', (more, role) => {
  const kernel = bent(
    camera().kernel,
    (name, answer) => void (name === 'VIDIOC_QUERYCAP' && (answer.device_caps |= more)),
  );
  expect(one(withVideoNode('/dev/video0', (video) => video.info(), { kernel, queue: 'output' })).role).toBe(role);
});
