// From a camera to a picture, on real drivers.
import './support/runner';
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { camera, cameras, withCamera, withVideoNode } from '@rx-v4l2/core';
import { traitsOf } from '@rx-v4l2/ioctl';
import { readableFormats, toRgba } from '@rx-v4l2/picture';
import jpeg from 'jpeg-js';
import { distinctUntilKeyChanged, first, take, tap } from 'rxjs';
import { all, exactly, failure, last } from '../../test-support/observe';
import { barError, BARS, greyBars } from '../../test-support/pictures';
import { bind, descriptors, mappings, nodeNamed, program, run, v4l2ctl } from './support/guest';
import { isSweep } from './support/sweep';
import { plug, withUsbCamera } from './support/usb-camera';

const names = async () => (await all(cameras())).map(({ name }) => name);

/** Runs the README's program on the first camera. This decoder, unlike sharp, has no Huffman tables of its own. */
function photo() {
  rmSync('/run/photo.jpg', { force: true });
  const result = spawnSync(process.execPath, [resolve('lab/dist/examples/photo.js')], {
    cwd: '/run',
    encoding: 'utf8',
  });
  expect(result).toMatchObject({ stderr: '', status: 0 });
  const picture = jpeg.decode(readFileSync('/run/photo.jpg'));
  expect([picture.width, picture.height]).toEqual([1280, 720]);
  return picture;
}

describe('vimc', () => {
  it('has a camera for each sensor, beside one for each of vivid', async () => {
    expect(await names()).toEqual(['Sensor A', 'Sensor B', 'RGB/YUV Input', 'vivid-000-vid-cap', 'vivid-001-vid-cap']);
  });

  it("gives a sensor its own lens's controls", async () => {
    const focus = (lens) => v4l2ctl(nodeNamed(lens), '-C', 'focus_absolute');
    await last(withCamera('Sensor B', (sensor) => sensor.setControl('focus_absolute', 7)));
    expect([focus('Lens A'), focus('Lens B')]).toEqual(['focus_absolute: 0\n', 'focus_absolute: 7\n']);
  });

  it('gives the photo', () => expect(barError(photo())).toBeLessThanOrEqual(12));

  it('is waited for while it is unbound', async () => {
    const rebind = () => setTimeout(() => ['unbind', 'bind'].forEach((act) => bind('vimc', act)));
    const frames = camera({ device: 'Sensor B', ...exactly(64, 48) }, { reconnect: true });
    let streams = 0;
    const firsts = frames.pipe(
      distinctUntilKeyChanged('format'),
      tap(() => streams++ || rebind()),
      take(2),
    );
    expect((await all(firsts)).map(({ format }) => format.width)).toEqual([64, 64]);
  });
});

describe('vivid', () => {
  const device = 'vivid-001';
  beforeAll(() => bind('vimc', 'unbind'));

  it('gives the photo', () => expect(barError(photo())).toBeLessThanOrEqual(12));

  it('shows its colour bars within 12 in every readable format, encoding and range', async () => {
    const path = nodeNamed('vivid-001-vid-cap');
    const codes = (await all(withVideoNode(path, (video) => video.codes()))).map(({ code }) => code);
    const encodings = await all(withVideoNode(path, (video) => video.controlMenu('y_cbcr_encoding')));
    const settings = [
      ...encodings.flatMap(({ index }) => [1, 2].map((quantization) => [2, index, quantization])),
      // Each of the driver's colour spaces, with the encoding and range that it implies.
      ...[0, 1, 2, 4, 5, 6].map((colorspace) => [colorspace, 0, 0]),
    ];
    const errors = [];
    await last(
      withCamera(device, async (opened) => {
        for (const [colorspace, encoding, quantization] of settings) {
          await last(
            opened.setControls({ osd_text_mode: 'None', colorspace, y_cbcr_encoding: encoding, quantization }),
          );
          for (const code of codes.filter((one) => readableFormats.includes(one))) {
            const { family } = traitsOf(code);
            if (family !== 'yuv' && (encoding !== 0 || colorspace !== 2)) continue;
            // The short run has each format in one setting, and one format in each setting.
            if (!isSweep && code !== 'YUYV' && errors.some((one) => one.code === code)) continue;
            const frames = opened.frames(
              { code: { exact: code }, ...exactly(320, 180), frameRate: 'max' },
              { buffers: 2 },
            );
            const picture = await last(frames.pipe(toRgba(), first()));
            const error = barError(picture, family === 'grey' ? greyBars(0.2126, 0.7152, 0.0722) : BARS);
            errors.push({ code, colorspace, encoding, quantization, error: Math.round(error) });
          }
        }
      }),
    );
    console.log(
      `${errors.length} pictures in ${new Set(errors.map(({ code }) => code)).size} formats; the worst is off by ${Math.max(...errors.map(({ error }) => error))}`,
    );
    expect(errors.filter(({ error }) => !(error <= 12)).map((one) => Object.values(one).join(' '))).toEqual([]);
    expect(errors.length).toBeGreaterThan(isSweep ? 500 : 100);
  });

  it('lends frames that cannot crash the process, however they are kept, written or sent away', () => {
    const seen = program(`
      import { readFileSync } from 'node:fs';
      import { Worker } from 'node:worker_threads';
      const worker = new Worker(
        'const { parentPort } = require("worker_threads"), kept = [];' +
          'parentPort.on("message", (plane) => plane ? kept.push(plane) : parentPort.postMessage(kept.map((one) => one.fill(1).length)));',
        { eval: true, execArgv: [] },
      );
      const maps = () => readFileSync('/proc/self/maps', 'utf8');
      const [kept, places, isMapped] = [[], new Set(), []];
      const koffi = (await import('node:module')).createRequire(process.cwd() + '/../packages/ioctl/')('koffi');
      for (let round = 0; round < 5; round++) {
        const frames = v4l2.camera({ device: 'vivid-000', code: 'GREY', width: 320 }, { lend: true, buffers: 2 });
        await rx.lastValueFrom(frames.pipe(rx.take(3), rx.tap(({ planes: [plane] }) => {
          const address = koffi.address(plane);
          places.add(address);
          isMapped.push(new RegExp('^0*' + address.toString(16) + '-.*/dev/video', 'm').test(maps()));
          kept.push(plane.fill(9));
          // Node 20 copies a buffer that it does not own, and later versions refuse to move it.
          try { worker.postMessage(plane, [plane.buffer]); } catch { worker.postMessage(plane); }
        })));
      }
      await rx.lastValueFrom(v4l2.withCamera('vivid-000', (opened) => opened.sizes()));
      const isHeld = maps().includes('/dev/video');
      const sum = kept.reduce((all, plane) => all + plane[0] + plane.at(-1), 0);
      kept.forEach((plane) => plane.fill(5));
      worker.postMessage(null);
      const lengths = await new Promise((resolve) => worker.once('message', resolve));
      await worker.terminate();
      console.log(JSON.stringify({ isMapped: [...new Set(isMapped)], isHeld, sum, places: places.size, lengths }));
    `);
    expect(seen).toEqual({ isMapped: [true], isHeld: false, sum: 0, places: 2, lengths: Array(15).fill(320 * 180) });
  });
});

describe('the USB camera', () => {
  beforeAll(() => bind('vivid', 'unbind'));

  it.each([[[]], [['--no-dht']]])('gives the photo with %j', (flags) =>
    withUsbCamera(flags, async () => {
      expect(await names()).toHaveLength(1);
      expect(barError(photo(), Array(8).fill([128, 128, 128]))).toBeLessThanOrEqual(2);
    }),
  );

  it('is asked no more than v4l2-ctl asks it, but for one trial', () =>
    withUsbCamera(['--log', '/run/requests'], async ({ video }) => {
      async function requests(work) {
        writeFileSync('/run/requests', '');
        await work();
        return readFileSync('/run/requests', 'utf8').split('\n').length - 1;
      }
      const format = 'width=1280,height=720,pixelformat=MJPG';
      // v4l2-ctl lists the controls, which the driver asks the camera for only once.
      v4l2ctl(video, '--get-fmt-video');
      const trial = await requests(() => v4l2ctl(video, `--try-fmt-video=${format}`));
      const theirs = await requests(() => v4l2ctl(video, `-v${format}`, '-p15', '--stream-mmap', '--stream-count=1'));
      v4l2ctl(video, '-vwidth=640,height=480,pixelformat=YUYV');
      const ours = await requests(() => last(camera({ width: 1280, height: 720, frameRate: 15 }).pipe(first())));
      expect(ours).toBeGreaterThan(0);
      expect(ours).toBeLessThanOrEqual(theirs + trial);
    }));

  it('gives the command a photo and raw frames, and takes its controls', () =>
    withUsbCamera([], ({ video }) => {
      const command = (args) => run('bash', '-o', 'pipefail', '-c', `node packages/cli/bin/rx-v4l2.js ${args}`);
      expect(command("controls brightness=40 auto_exposure='Manual Mode'")).toMatch(
        /brightness +40 [^]*1 \(Manual Mode\)/,
      );
      command(`capture ${video.replace('/dev/video', '')} --size 320x240 --code mjpg -o /run/command.jpg`);
      expect(barError(jpeg.decode(readFileSync('/run/command.jpg')), [[168, 168, 168]])).toBeLessThanOrEqual(2);
      expect(command('negotiate --fps 15 --apply')).toBe('MJPG 320x240 at 15 fps\n');
      expect(command('capture --size 160x120 --code yuyv -n 3 -o - | wc -c')).toBe(`${3 * 160 * 120 * 2}\n`);
    }));

  it('is an error when it falls silent', () =>
    withUsbCamera(['--stop-after', 2], async () => {
      expect((await failure(camera({ width: 160 }, { timeout: 1500 }))).kind).toBe('timeout');
    }));

  it('is not mistaken for a twin that was plugged in beside it', async () => {
    let usb = plug();
    let twin;
    async function swap() {
      twin = plug('--port', 2);
      await sleep(500);
      await usb.unplug();
      await sleep(3000);
      usb = plug('--port', 3);
      return performance.now();
    }
    let swapped;
    const firsts = camera({ width: 160 }, { reconnect: true }).pipe(
      distinctUntilKeyChanged('format'),
      tap(() => (swapped ??= swap())),
      take(2),
    );
    await last(firsts);
    const [resumed, returned] = [performance.now(), await swapped];
    await Promise.all([usb.unplug(), twin.unplug()]);
    expect(resumed).toBeGreaterThan(returned);
  });

  it('comes back in another socket with the same wishes, and leaves nothing open', async () => {
    const before = descriptors();
    let [usb, port] = [plug(), 1];
    const replug = () => port < 3 && usb.unplug().then(() => (usb = plug('--port', ++port)));
    const frames = camera({ code: 'MJPG', width: 320 }, { reconnect: true });
    const firsts = await all(frames.pipe(distinctUntilKeyChanged('format'), tap(replug), take(3)));
    // This waits its turn behind the stop, which would otherwise race with the counts below.
    await last(withCamera(undefined, (opened) => opened.sizes()));
    await usb.unplug();
    expect(firsts.map(({ format }) => `${format.code} ${format.width}`)).toEqual(Array(3).fill('MJPG 320'));
    expect([descriptors() - before <= 1, mappings()]).toEqual([true, 0]);
  });
});
