import './support/runner';
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { camera } from '@rx-v4l2/core';
import { toVirtualCamera } from '@rx-v4l2/picture';
import { first, NEVER, shareReplay, startWith, Subject, takeUntil } from 'rxjs';
import { failure, last } from '../../test-support/observe';
import { barError, BARS } from '../../test-support/pictures';
import { barsPicture, rgbFromI420 } from '../../test-support/virtual-camera';
import { modprobe, nodeNamed, v4l2ctl } from './support/guest';

const SIZE = { width: 320, height: 180 };
const FRAME_BYTES = (SIZE.width * SIZE.height * 3) / 2;
// Not synchronous: this process must go on feeding the device.
const run = (command, ...args) => promisify(execFile)(command, args, { encoding: 'buffer', timeout: 300_000 });

/** Calls `use` with the device's path, once `count` frames have been written. */
async function whileFed(source, options, count, use) {
  const stop = new Subject();
  const written = source.pipe(takeUntil(stop), toVirtualCamera(undefined, options), shareReplay(1));
  const ended = last(written);
  try {
    const { path } = await last(written.pipe(first((_, index) => index + 1 >= count)));
    await use(path);
  } finally {
    stop.next();
    await ended;
  }
}

async function expectV4l2CtlSees(path, bars) {
  await run('v4l2-ctl', '-d', path, '--stream-mmap', '--stream-count=3', '--stream-to=/run/frames');
  const bytes = readFileSync('/run/frames');
  expect(bytes.length).toBe(3 * FRAME_BYTES);
  for (let start = 0; start < bytes.length; start += FRAME_BYTES)
    expect(barError(rgbFromI420(bytes.subarray(start), SIZE), bars, 3)).toBeLessThanOrEqual(4);
}

async function expectFfmpegSees(path, bars) {
  const output = ['-frames:v', '1', '-pix_fmt', 'rgb24', '-f', 'rawvideo', '-'];
  const { stdout, stderr } = await run('ffmpeg', '-nostdin', '-v', 'warning', '-f', 'v4l2', '-i', path, ...output);
  expect([stderr.toString(), stdout.length]).toEqual(['', 3 * SIZE.width * SIZE.height]);
  expect(barError({ data: stdout, ...SIZE }, bars, 3)).toBeLessThanOrEqual(6);
}

it('says how to get a device when the module is not loaded', async () => {
  const error = await failure(NEVER.pipe(toVirtualCamera()));
  expect(error).toMatchObject({ kind: 'not-found', message: expect.stringContaining('modprobe v4l2loopback') });
});

describe('with one device that has exclusive_caps, and one that has not', () => {
  beforeAll(() => modprobe('v4l2loopback', 'devices=2', 'card_label=exclusive,plain', 'exclusive_caps=1,0'));
  const still = (bars) => NEVER.pipe(startWith(barsPicture(SIZE, bars)));

  it('gives a still picture to v4l2-ctl from its first frame, and to ffmpeg after that', () =>
    whileFed(still(BARS), { frameRate: 15 }, 1, async (path) => {
      expect(path).toBe(nodeNamed('exclusive'));
      await expectV4l2CtlSees(path, BARS);
      await expectFfmpegSees(path, BARS);
      expect(v4l2ctl(path, '--get-parm')).toContain('15.000');
    }));

  it('passes over a device that is being fed, and refuses it by name', () =>
    whileFed(still(BARS), {}, 1, async (taken) => {
      await whileFed(still(BARS.toReversed()), {}, 1, async (path) => {
        expect(path).toBe(nodeNamed('plain'));
        for (const one of [taken, path])
          expect(await failure(still(BARS).pipe(toVirtualCamera(one)))).toMatchObject({ kind: 'busy', path: one });
        await expectFfmpegSees(path, BARS.toReversed());
        await expectV4l2CtlSees(path, BARS.toReversed());
        await expectV4l2CtlSees(taken, BARS);
      });
    }));

  it("gives a camera's mirrored picture to readers that start 20 frames late", () => {
    const device = nodeNamed('vivid-000-vid-cap');
    v4l2ctl(device, '-i', '0', '-c', 'osd_text_mode=2');
    const frames = camera({ device, ...SIZE, code: 'YUYV', frameRate: 10 });
    return whileFed(frames, { mirror: true }, 20, async (path) => {
      await expectFfmpegSees(path, BARS.toReversed());
      await expectV4l2CtlSees(path, BARS.toReversed());
    });
  });
});
