import { checkMedia, checkSubdev, checkVideoNode } from './checks';
import type { FakeMedia, FakeSubdev, FakeVideoNode } from './types';

/**
 * Declares a sub-device.
 *
 * @example
 * ```ts
 * import { fakeSubdev } from '@rx-v4l2/testing';
 *
 * const sensor = fakeSubdev({
 *   pads: [{ formats: [{ code: 'UYVY8_1X16', sizes: ['640x480', '1280x720'], rates: [30, 15] }] }],
 * });
 * ```
 */
export function fakeSubdev(subdev: Omit<FakeSubdev, 'type'>): FakeSubdev {
  checkSubdev(subdev, 'subdev');
  return { ...subdev, type: 'subdev' };
}

/**
 * Declares a video node.
 *
 * @example
 * ```ts
 * import { fakeVideoNode } from '@rx-v4l2/testing';
 *
 * const camera = fakeVideoNode({ formats: [{ code: 'YUYV', sizes: ['640x480'], rates: [30] }] });
 * ```
 */
export function fakeVideoNode(node: Omit<FakeVideoNode, 'type'>): FakeVideoNode {
  checkVideoNode(node, 'node');
  return { ...node, type: 'video' };
}

/**
 * Declares a media device. Its nodes come and go with it, and STREAMON validates its links as the kernel does.
 *
 * @example
 * ```ts
 * import { fakeMedia, fakeVideoNode, imx219 } from '@rx-v4l2/testing';
 *
 * const board = fakeMedia({
 *   entities: [imx219({ name: 'sensor' }), fakeVideoNode({ name: 'capture', formats: [{ code: 'RG10' }] })],
 *   links: [{ source: { entity: 'sensor', pad: 0 }, sink: { entity: 'capture', pad: 0 } }],
 * });
 * ```
 */
export function fakeMedia(media: Omit<FakeMedia, 'type'>): FakeMedia {
  checkMedia(media, 'media');
  return { ...media, type: 'media' };
}
