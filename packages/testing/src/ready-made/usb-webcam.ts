import { fakeVideoNode } from '../declare/factories';
import type { FakeMedia, FakeVideoNode } from '../declare/types';
import { integer, powerLine } from './controls';

/** The metadata node and the media device that go with a webcam's capture node. */
export function webcamAround(capture: FakeVideoNode, name: string): FakeMedia {
  return {
    type: 'media',
    driver: 'uvcvideo',
    model: name,
    entities: [
      capture,
      { type: 'video', name, driver: 'uvcvideo', id: 4, role: 'metadata', pads: [], events: [] },
      {
        type: 'subdev',
        id: 8,
        name: 'Processing 2',
        path: null,
        function: 'proc-video-pixel-formatter',
        pads: [{ direction: 'sink' }, {}],
      },
      { type: 'subdev', id: 11, name: 'Camera 1', path: null, pads: [{}] },
    ],
    links: [
      { source: { entity: 8, pad: 1 }, sink: { entity: 1, pad: 0 }, immutable: true },
      { source: { entity: 11, pad: 0 }, sink: { entity: 8, pad: 0 }, immutable: true },
    ],
  };
}

/**
 * A typical USB 2.0 webcam, modelled on no one product: a capture node, a metadata node and a media device. MJPG
 * reaches 1920x1080 at 30 fps; YUYV slows down as the size grows.
 *
 * @param overrides - For the capture node.
 */
export function usbWebcam(overrides: Partial<Omit<FakeVideoNode, 'type'>> = {}): FakeMedia {
  const identity = { type: 'video', name: 'USB Camera', driver: 'uvcvideo' } as const;
  const capture = fakeVideoNode({
    ...identity,
    id: 1,
    formats: [
      {
        code: 'MJPG',
        description: 'Motion-JPEG',
        sizes: ['640x480', '1280x720', '1920x1080', '320x240'],
        rates: [30, 15],
      },
      {
        code: 'YUYV',
        description: 'YUYV 4:2:2',
        sizes: [
          '640x480',
          { type: 'discrete', width: 1280, height: 720, rates: [10, 7.5] },
          { type: 'discrete', width: 1920, height: 1080, rates: [5] },
          '320x240',
        ],
        rates: [30, 15],
      },
    ],
    format: {
      code: 'YUYV',
      width: 640,
      height: 480,
      colorspace: 'srgb',
      transferFunction: '709',
      ycbcrEncoding: '601',
    },
    controls: [
      integer(0x980900, 'Brightness', [-64, 64, 0]),
      integer(0x980901, 'Contrast', [0, 95, 32]),
      powerLine(['Disabled', '50 Hz', '60 Hz']),
    ],
    ...overrides,
  });
  return webcamAround(capture, identity.name);
}
