import { fakeMedia, fakeSubdev, fakeVideoNode } from '@rx-v4l2/testing';
import { link } from '../../../../test-support/rigs';

const EMBEDDED = 0x7002;
const bayer = (depth) => ({ code: `SRGGB${depth}_1X${depth}`, width: 640, height: 480, colorspace: 'raw' });
const line = (width) => ({ code: EMBEDDED, width, height: 1 });

/**
 * A board in the shape of Raspberry Pi OS's on a Pi 5: a sensor with a second pad for embedded data, a receiver with a
 * sink for each channel and no routes, and an ISP beside it. With `used`, the links are as libcamera leaves them.
 */
export function channelledReceiver({ used = false, driver = 'rp1-cfe', widens = true } = {}) {
  const channel = (follows) => ({
    follows,
    adjust: (_, { request }) => (widens && request?.code === 'SRGGB16_1X16' ? { code: request.code } : {}),
  });
  const node = (name, more) => fakeVideoNode({ name, mediaCentric: true, quirks: ['waits-for-linked-nodes'], ...more });
  const formats = [
    { code: 'pRAA', busCodes: ['SRGGB10_1X10'] },
    { code: 'RG16', busCodes: ['SRGGB16_1X16'] },
  ];
  return fakeMedia({
    driver,
    entities: [
      fakeSubdev({
        name: 'sensor',
        pads: [
          { formats: [{ code: 'SRGGB10_1X10', sizes: ['64x48', '32x24'] }] },
          { formats: [{ code: EMBEDDED, sizes: ['2880x1'] }] },
        ],
      }),
      fakeSubdev({
        name: 'receiver',
        function: 'vid-if-bridge',
        pads: [
          ...[bayer(10), line(1024), bayer(10)].map((format) => ({ direction: 'sink', format })),
          ...[0, 1, 2].map(channel),
        ],
      }),
      fakeSubdev({
        name: 'isp',
        function: 'proc-video-scaler',
        pads: [
          { direction: 'sink', format: bayer(16), mustConnect: true, adjust: () => ({ code: 'SRGGB16_1X16' }) },
          { direction: 'sink', format: { code: 'FIXED', width: 512, height: 1 } },
          { follows: 0 },
        ],
      }),
      node('out', { formats }),
      node('processed', { formats }),
      node('embedded', { role: 'metadata' }),
      node('settings', { role: 'metadata', pads: [{ direction: 'source' }] }),
    ],
    links: [
      link('sensor', 0, 'receiver', 0, { immutable: true }),
      link('sensor', 1, 'receiver', 1, { immutable: true }),
      link('receiver', 3, 'out', 0, { enabled: false }),
      link('receiver', 3, 'isp', 0, { enabled: used }),
      link('receiver', 4, 'embedded', 0, { enabled: used }),
      link('isp', 2, 'processed', 0, { enabled: used }),
      link('settings', 0, 'isp', 1, { enabled: used }),
    ],
  });
}
