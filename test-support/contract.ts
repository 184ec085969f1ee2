// What the SDK must do on vimc, vivid's output, imx219, ov5640 and the bench router. It runs unchanged on the fakes and in
// the lab, so it holds the two together. "Row" numbers are those of docs/contributing/drivers.md.
// No test may count on the state that another leaves.
import {
  applyPlan,
  checkPipeline,
  devices,
  negotiate,
  planPipeline,
  toFrameRate,
  withMedia,
  withSubdev,
  withVideoNode,
} from '@rx-v4l2/core';
import { concatMap, first, share, take } from 'rxjs';
import { all, exactly, failure, last, like, per } from './observe';
import { displayContract } from './output-contract';
import { route } from './rigs';

/**
 * `has` says what the kernel offers: `bench`, `clientCapabilities`, `streams`, whether the bench is `readOnly`, and whether
 * it is `newer` than 6.12, the last that the fakes follow.
 */
export function contract(kernel, has) {
  const options = { kernel };
  const pathOf = async (name) => (await last(devices(options).pipe(first((device) => device.name === name)))).path;
  const paths = {};
  const subdev = (name, use) => withSubdev(paths[name], use, options);
  const pad = (name, use, index = 0) => subdev(name, (device) => use(device.pad(index), device));
  const video = (name, use) => withVideoNode(paths[name], use, options);
  const vimc = (use) => withMedia(paths['VIMC MDEV'], use, options);
  const setUp = (request) => last(vimc((media) => planPipeline(media, request).pipe(applyPlan(media))));
  const [IMX219, OV5640, ROUTER] = ['imx219 9-0010', 'ov5640 9-003c', 'bench router'];

  const OUTPUT = 'vivid-001-vid-out';

  beforeAll(async () => {
    const names = [
      'VIMC MDEV',
      'Sensor A',
      'Debayer A',
      'Scaler',
      'Lens A',
      'Raw Capture 0',
      'RGB/YUV Capture',
      OUTPUT,
    ];
    for (const name of [...names, ...(has.bench ? [IMX219, OV5640, ROUTER, 'sensor bench'] : [])])
      paths[name] = await pathOf(name);
  });

  describe('any sub-device', () => {
    it('keeps the client capabilities that it is granted', async () => {
      const info = await last(subdev('Scaler', (scaler) => scaler.info()));
      expect(info).toEqual({
        readOnly: false,
        routing: false,
        streams: has.streams,
        tryIntervals: has.clientCapabilities,
      });
    });

    it('never lets stream 1 be answered as stream 0', async () => {
      const error = await failure(subdev('Sensor A', (sensor) => sensor.pad(0, { stream: 1 }).getFormat()));
      expect(error.kind).toBe(has.streams ? 'invalid-argument' : 'unsupported');
      expect(error.message).toContain('pad 0 stream 1');
    });

    it('keeps trials in the handle', async () => {
      const format = { code: 'SBGGR10_1X10', width: 320, height: 200 };
      const active = await last(pad('Debayer A', (sink) => sink.getFormat()));
      const source = await last(
        pad('Debayer A', (sink, debayer) =>
          sink.tryFormat(format).pipe(concatMap(() => debayer.pad(1).getFormat({ which: 'try' }))),
        ),
      );
      expect(source).toMatchObject({ code: 'RGB888_1X24', width: 320, height: 200 });
      expect(await last(pad('Debayer A', (sink) => sink.getFormat({ which: 'try' })))).toMatchObject({
        code: 'SRGGB8_1X8',
        width: 640,
      });
      expect(await last(pad('Debayer A', (sink) => sink.getFormat()))).toEqual(active);
    });

    it('takes a range as a hint and a trial as the truth', async () => {
      const sizes = await all(pad('Sensor A', (source) => source.frameSizes('SRGGB8_1X8')));
      expect(sizes).toEqual([{ type: 'range', minWidth: 16, maxWidth: 4096, minHeight: 16, maxHeight: 2160 }]);
      expect(await last(pad('Sensor A', (source) => negotiate(source, { width: 1281, height: 721 })))).toMatchObject({
        width: 1280,
        height: 720,
      });
      expect(await last(pad('Sensor A', (source) => negotiate(source, { width: { min: 1281 } })))).toMatchObject({
        width: 1282,
      });
      const error = await failure(pad('Sensor A', (source) => negotiate(source, { width: { exact: 1281 } })));
      expect(error).toMatchObject({ constraint: 'width', nearest: [like({ width: 1280 })] });
      const asked = { code: 'BGR888_1X24', width: 320, height: 200 };
      expect(await last(pad('Debayer A', (source) => source.tryFormat(asked), 1))).toMatchObject({
        width: 640,
        height: 480,
      });
      expect(await last(pad('Scaler', (source) => source.tryFormat(asked), 1))).toMatchObject({
        code: 'RGB888_1X24',
        width: 320,
      });
    });

    it('says that a lens has no formats', async () => {
      expect(await failure(pad('Lens A', (none) => none.modes()))).toMatchObject({
        kind: 'unsupported',
        code: 'ENOTTY',
      });
    });

    it('tells a bad question from an empty list', async () => {
      expect((await failure(pad('Debayer A', (none) => none.codes(), 2))).message).toContain(
        'This sub-device has: pad 0, pad 1.',
      );
      expect((await failure(pad('Debayer A', (none) => none.getFormat(), 7))).message).toContain('There is no pad 7');
      const error = await failure(pad('Debayer A', (sink) => sink.frameSizes('UYVY8_1X16')));
      expect(error).toMatchObject({
        kind: 'invalid-argument',
        code: 'EINVAL',
        errno: -22,
        syscall: 'ioctl',
        path: paths['Debayer A'],
      });
      expect(error.message).toMatch(/UYVY8_1X16 is not offered. The codes are: SBGGR8_1X8, SGBRG8_1X8/);
      expect(
        await failure(pad('Debayer A', (sink) => sink.frameIntervals({ code: 'SBGGR8_1X8', width: 64, height: 64 }))),
      ).toMatchObject({ kind: 'unsupported' });
    });

    it('keeps a crop inside its bounds, and resets it with the format', async () => {
      const seen = await last(
        pad('Scaler', async (sink) => {
          await last(sink.setFormat({ code: 'RGB888_1X24', width: 640, height: 480 }));
          const crop = await last(sink.setSelection('crop', { left: 600, top: -5, width: 100, height: 2 }));
          await last(sink.setFormat({ code: 'RGB888_1X24', width: 320, height: 240 }));
          return [crop, await last(sink.getSelection('crop')), await last(sink.getSelection('crop-bounds'))];
        }),
      );
      const whole = { left: 0, top: 0, width: 320, height: 240 };
      expect(seen).toEqual([{ left: 540, top: 0, width: 100, height: 16 }, whole, whole]);
    });

    it('clamps and rounds a control, refuses a bad menu index, and reports the change', async () => {
      const size = (value) =>
        last(subdev('Debayer A', (debayer) => debayer.setControl('Debayer Mean Window Size', value)));
      expect([await size(99), await size(4), await size(3)]).toEqual([25, 5, 3]);
      expect(await failure(subdev('Sensor A', (sensor) => sensor.setControl('show_information', 3)))).toMatchObject({
        code: 'ERANGE',
        kind: 'invalid-argument',
      });
      const event = await last(
        subdev('Sensor A', async (sensor) => {
          await last(sensor.setControl('hue', 0));
          const next = last(sensor.events({ controls: ['hue'] }).pipe(take(1)));
          await last(sensor.setControl('hue', -7));
          const heard = await next;
          await last(sensor.setControl('hue', 0));
          return heard;
        }),
      );
      expect(event).toMatchObject({
        type: 'control',
        value: -7,
        changes: ['value'],
        control: { key: 'hue', min: -128, max: 127 },
      });
    });
  });

  describe('a path', () => {
    it('of the wrong kind is named for what it is', async () => {
      expect((await failure(withSubdev(paths['Raw Capture 0'], () => [], options))).message).toContain(
        'This is a video node, not a sub-device',
      );
      expect((await failure(withVideoNode(paths['VIMC MDEV'], () => [], options))).message).toContain(
        'Open it with withMedia',
      );
      expect((await failure(withMedia(paths.Scaler, () => [], options))).message).toContain('Open it with withSubdev');
      expect(await failure(withVideoNode('/dev/video99', () => [], options))).toMatchObject({
        kind: 'not-found',
        code: 'ENOENT',
        syscall: 'open',
      });
    });
  });

  describe('a pipeline', () => {
    const small = { code: { exact: 'RGB3' }, ...exactly(64, 48) };
    const frame = (name) => video(name, (node) => node.frames().pipe(take(1)));

    it('does not start until a side branch agrees too', async () => {
      await setUp({ from: 'Sensor A', to: 'RGB/YUV Capture', constraints: small });
      expect((await last(frame('RGB/YUV Capture'))).planes.map(({ length }) => length)).toEqual([64 * 48 * 3]);
      await last(video('Raw Capture 0', (node) => node.setFormat({ code: 'BA81', width: 32, height: 48 })));
      const error = await failure(frame('RGB/YUV Capture'));
      expect(error).toMatchObject({ kind: 'broken-pipeline', code: 'EPIPE' });
      expect(error.findings).toEqual([
        like({ severity: 'error', fields: ['width'], sink: like({ entity: 'Raw Capture 0' }) }),
      ]);
      expect(error.findings).toEqual(await last(vimc((media) => checkPipeline(media, { to: 'RGB/YUV Capture' }))));
    });

    it('does not start if the node has another Bayer order', async () => {
      await setUp({ to: 'Raw Capture 0', constraints: { code: { exact: 'BA10' }, ...exactly(64, 48) } });
      await last(video('Raw Capture 0', (node) => node.setFormat({ code: 'BG10', width: 64, height: 48 })));
      const { findings } = await failure(frame('Raw Capture 0'));
      expect(findings).toEqual([
        like({
          fields: ['code'],
          message: expect.stringContaining('SGRBG10_1X10 against BG10. SGRBG10_1X10 suits: BA10'),
        }),
      ]);
    });

    it('is not broken by a negotiate on its node that leaves the choice open', async () => {
      await setUp({ to: 'RGB/YUV Capture', constraints: small });
      for (const constraints of [{ width: 64, height: 48 }, {}]) {
        await last(video('RGB/YUV Capture', (node) => node.setFormat({ code: 'BGR3', width: 32, height: 32 })));
        expect(await last(video('RGB/YUV Capture', (node) => negotiate(node, constraints)))).toMatchObject({
          code: 'RGB3',
          width: 64,
        });
      }
      expect((await last(frame('RGB/YUV Capture'))).format.code).toBe('RGB3');
    });

    it('is joined by a second node while it streams', async () => {
      await setUp({ from: 'Sensor A', to: 'RGB/YUV Capture', constraints: small });
      const frames = video('RGB/YUV Capture', (node) => node.frames()).pipe(share());
      const streaming = frames.subscribe();
      await last(frames.pipe(take(1)));
      const joined = await setUp({ to: 'Raw Capture 0', constraints: { width: 320 } }).catch((error) => error);
      const refused = await setUp({ to: 'Raw Capture 0', constraints: exactly(320, 240) }).catch((error) => error);
      streaming.unsubscribe();
      expect([joined.result?.width, refused.kind]).toEqual([64, 'busy']);
    });

    it('warns of colorimetry, which vimc is one of the few to refuse', async () => {
      await setUp({ to: 'RGB/YUV Capture', constraints: small });
      await last(
        video('RGB/YUV Capture', (node) =>
          node.setFormat({ code: 'RGB3', width: 64, height: 48, colorspace: 'bt2020' }),
        ),
      );
      await last(
        vimc((media) =>
          media.pad('Scaler', 0).setFormat({ code: 'RGB888_1X24', width: 64, height: 48, colorspace: 'srgb' }),
        ),
      );
      expect((await failure(frame('RGB/YUV Capture'))).findings).toEqual([
        like({ severity: 'warning', fields: ['colorspace'] }),
      ]);
    });

    it('is busy while it streams, and is left as it was', async () => {
      await setUp({ from: 'Sensor A', to: 'RGB/YUV Capture', constraints: small });
      const before = await last(vimc((media) => media.inspect()));
      const frames = video('RGB/YUV Capture', (node) => node.frames()).pipe(share());
      const streaming = frames.subscribe();
      await last(frames.pipe(take(1)));
      const errors = [
        await failure(pad('Sensor A', (source) => negotiate(source, { width: 320 }))),
        await failure(video('RGB/YUV Capture', (node) => negotiate(node, { width: 320 }))),
        await failure(frame('RGB/YUV Capture')),
        await failure(
          vimc((media) =>
            planPipeline(media, { from: 'Sensor B', to: 'RGB/YUV Capture', constraints: {} }).pipe(applyPlan(media)),
          ),
        ),
      ];
      streaming.unsubscribe();
      expect(errors).toEqual(errors.map(() => like({ kind: 'busy', code: 'EBUSY', leftChanged: [] })));
      expect(await last(vimc((media) => media.inspect()))).toEqual(before);
    });

    it('lets an immutable link be enabled, and not disabled', async () => {
      const ends = { source: { entity: 'Sensor A', pad: 0 }, sink: { entity: 'Debayer A', pad: 0 } };
      expect(await last(vimc((media) => media.setLink({ ...ends, enabled: true })))).toEqual({
        ...ends,
        enabled: true,
      });
      expect((await failure(vimc((media) => media.setLink({ ...ends, enabled: false })))).message).toContain(
        'immutable',
      );
    });
  });

  describe('an output', () => displayContract(kernel, () => paths[OUTPUT], { multiPlanar: true }));

  if (has.bench) {
    const uyvy = (width, height) => ({ code: 'UYVY8_1X16', width, height });

    describe('the sensors', () => {
      it('a trial interval never reaches the active one', async () => {
        const before = await last(pad(OV5640, (source) => source.getFrameInterval()));
        expect(
          await failure(pad(OV5640, (source) => source.setFrameInterval(per(15), { which: 'try' }))),
        ).toMatchObject({ code: 'EINVAL' });
        expect(await last(pad(OV5640, (source) => source.getFrameInterval()))).toEqual(before);
      });

      it('repeats stay in a list, and are dropped from modes', async () => {
        const rates = (list) => list.map(({ denominator }) => denominator);
        expect(rates(await all(pad(OV5640, (source) => source.frameIntervals(uyvy(1280, 720)))))).toEqual([15, 30, 30]);
        const modes = await all(pad(OV5640, (source) => source.modes()));
        expect(
          rates(
            modes
              .filter(({ code, size }) => code === 'UYVY8_1X16' && size.width === 1280)
              .map(({ interval }) => interval),
          ),
        ).toEqual([15, 30]);
      });

      it('a code that is swapped does not pass for the one asked', async () => {
        expect(await all(pad(OV5640, (source) => source.frameSizes('0x9999')))).toHaveLength(10);
        expect(
          await last(pad(OV5640, (source) => source.tryFormat({ code: 0x9999, width: 640, height: 480 }))),
        ).toMatchObject({ code: 'JPEG_1X8' });
        expect(await failure(pad(OV5640, (source) => negotiate(source, { code: { exact: '0x9999' } })))).toMatchObject({
          constraint: 'code',
        });
      });

      it('lists the sizes when asked about one that it lacks', async () => {
        expect((await failure(pad(OV5640, (source) => source.frameIntervals(uyvy(641, 480))))).message).toMatch(
          /641x480 is not offered.*160x120, 176x144/,
        );
      });

      it('a raw sensor has modes, of unknown rate', async () => {
        expect(await failure(pad(IMX219, (source) => source.getFrameInterval()))).toMatchObject({
          kind: 'unsupported',
        });
        expect(await last(pad(IMX219, (source) => source.modes().pipe(take(1))))).toEqual({
          code: 'SRGGB10_1X10',
          size: { type: 'discrete', width: 3280, height: 2464 },
        });
      });

      it('a flip shows in the next enumeration, before it shows in the format', async () => {
        const seen = await last(
          pad(IMX219, async (source, sensor) => {
            const codes = async () => [
              (await all(source.codes()))[0].code,
              (await last(source.getFormat())).code.slice(0, 5),
            ];
            const before = await codes();
            await last(sensor.setControl('horizontal_flip', true));
            const after = await codes();
            await last(sensor.setControl('horizontal_flip', false));
            return [before, after];
          }),
        );
        expect(seen).toEqual([
          ['SRGGB10_1X10', 'SRGGB'],
          ['SGRBG10_1X10', 'SRGGB'],
        ]);
      });

      it('reads 64-bit controls and integer menus, and says which controls are read-only', async () => {
        expect(await last(subdev(IMX219, (sensor) => sensor.getControl('pixel_rate')))).toBe(182_400_000);
        expect(await all(subdev(IMX219, (sensor) => sensor.controlMenu('link_frequency')))).toEqual([
          { index: 0, value: 456_000_000 },
        ]);
        expect(await failure(subdev(IMX219, (sensor) => sensor.setControl('pixel_rate', 1)))).toMatchObject({
          kind: 'read-only',
          code: 'EACCES',
        });
      });

      it('has a routing table only with the streams API', async () => {
        const routes = subdev(ROUTER, (router) => router.getRoutes({ which: 'try' }));
        if (has.streams) expect(await last(routes)).toEqual([route(0, 0, 2, 0), route(1, 0, 2, 1)]);
        else expect(await failure(routes)).toMatchObject({ kind: 'unsupported' });
      });
    });
  }

  if (has.readOnly) {
    it('a read-only node allows trials, and does not blame file permissions', async () => {
      const before = await last(pad(OV5640, (source) => source.getFormat()));
      expect(
        await last(pad(OV5640, (source) => source.tryFormat({ ...before, width: 1280, height: 720 }))),
      ).toMatchObject({ width: 1280 });
      const error = await failure(pad(OV5640, (source) => negotiate(source, { width: 1280 })));
      expect(error).toMatchObject({ kind: 'read-only', code: 'EPERM', leftChanged: [] });
      expect(error.message).toContain('read-only');
      expect(await last(pad(OV5640, (source) => source.getFormat()))).toEqual(before);
    });
  }

  if (has.bench && !has.readOnly) {
    const board = (use) => withMedia(paths['sensor bench'], use, options);
    const state = () => last(board((media) => media.inspect()));
    const controls = () =>
      last(
        subdev(IMX219, (sensor) =>
          Promise.all(['vertical_blanking', 'exposure'].map((key) => last(sensor.getControl(key)))),
        ),
      );

    describe('setting the sensors', () => {
      it('ov5640 does 640x480 at 60 fps, and reports the true rate after a larger size', async () => {
        const settle = (width, height, rate) =>
          pad(OV5640, (source) => negotiate(source, { ...exactly(width, height), frameRate: { exact: rate } }));
        expect(await last(settle(640, 480, 60))).toMatchObject({ width: 640, interval: per(60) });
        const before = await state();
        expect(await failure(settle(1920, 1080, 60))).toMatchObject({
          constraint: 'frameRate',
          nearest: [like({ interval: per(30) }), like({ interval: per(15) })],
        });
        expect(await state()).toEqual(before);

        await last(pad(OV5640, (source) => source.setFormat({ code: 'UYVY8_1X16', width: 1920, height: 1080 })));
        expect(await last(pad(OV5640, (source) => source.getFrameInterval()))).toEqual(per(60));
        expect(await last(settle(1920, 1080, 30))).toMatchObject({ width: 1920, interval: per(30) });
        expect(await last(pad(OV5640, (source) => source.getFrameInterval()))).toEqual(per(30));
      });

      it('imx219 reaches a rate by blanking, and moves on from a mode that cannot', async () => {
        const hd = await last(
          pad(IMX219, (source) => negotiate(source, { ...exactly(1920, 1080), frameRate: { exact: 30 } })),
        );
        const [blanking] = await controls();
        expect(Math.abs(182_400_000 / (3448 * (1080 + blanking)) / 30 - 1)).toBeLessThan(0.002);
        expect(toFrameRate(hd.interval)).toBeCloseTo(182_400_000 / (3448 * (1080 + blanking)), 9);
        const fast = await last(pad(IMX219, (source) => negotiate(source, { width: 3280, frameRate: { min: 45 } })));
        expect(fast).toMatchObject({ width: 1920, height: 1080 });
        expect(toFrameRate(fast.interval)).toBeGreaterThan(45 * 0.998);
      });

      it('a rate that no mode reaches leaves blanking and exposure as they were', async () => {
        await last(pad(IMX219, (source) => negotiate(source, { width: 3280, frameRate: 10 })));
        await last(subdev(IMX219, (sensor) => sensor.setControl('exposure', 5000)));
        const before = [await state(), await controls()];
        const error = await failure(pad(IMX219, (source) => negotiate(source, { frameRate: { min: 500 } })));
        expect(error).toMatchObject({ constraint: 'frameRate', leftChanged: [] });
        // A frame has at least 32 blank lines. The newer driver doubles the clock when it bins, and lengthens the line.
        const fastest = has.newer ? 364_800_000 / 3560 / 512 : 182_400_000 / 3448 / 512;
        expect(error.message).toContain(`640x480 at ${Number(fastest.toFixed(3))} fps`);
        expect([await state(), await controls()]).toEqual(before);
        expect(before[1][1]).toBe(5000);
      });

      it('the router is negotiated by trials alone', async () => {
        expect(await failure(pad(ROUTER, (sink) => sink.codes()))).toMatchObject({ kind: 'unsupported' });
        const format = { code: 'SBGGR12_1X12', width: 1000, height: 700 };
        expect(
          await last(pad(ROUTER, (sink) => negotiate(sink, { code: { exact: format.code }, ...exactly(1000, 700) }))),
        ).toMatchObject(format);
        expect(await last(pad(ROUTER, (source) => source.getFormat(), 2))).toMatchObject(format);
      });

      it('ov5640 is carried to stream 1 of the router, with the other sensor as a side branch', async () => {
        const request = {
          to: { entity: ROUTER, pad: 2, stream: 1 },
          constraints: { code: 'YUYV8_1X16', ...exactly(1280, 720), frameRate: { exact: 15 } },
        };
        const plan = await last(board((media) => planPipeline(media, request).pipe(applyPlan(media))));
        expect(plan).toMatchObject({ path: [OV5640, ROUTER], linkChanges: 0, result: { interval: per(15) } });
        expect(await last(board((media) => media.pad(ROUTER, 2, { stream: 1 }).getFormat()))).toMatchObject({
          code: 'YUYV8_1X16',
          width: 1280,
          height: 720,
        });
        expect(await last(board((media) => checkPipeline(media)))).toEqual([]);
      });

      it('imx219 takes over that stream by a new route, at its rate', async () => {
        const request = {
          from: IMX219,
          to: { entity: ROUTER, pad: 2, stream: 1 },
          constraints: { width: 3280, frameRate: { exact: 30 } },
        };
        const plan = await last(board((media) => planPipeline(media, request).pipe(applyPlan(media))));
        expect(plan.result).toMatchObject({ code: 'SRGGB10_1X10', width: 1920 });
        expect(Math.abs(toFrameRate(plan.result.interval) / 30 - 1)).toBeLessThan(0.002);
        expect(await last(subdev(ROUTER, (router) => router.getRoutes()))).toEqual([route(0, 0, 2, 1)]);
        expect((await failure(subdev(ROUTER, (router) => router.pad(2).getFormat()))).message).toContain(
          'No active route has pad 2. This sub-device has: pad 0, pad 2 stream 1',
        );
        expect(
          await failure(subdev(ROUTER, (router) => router.setRoutes([route(0, 0, 2, 0), route(1, 0, 2, 0)]))),
        ).toMatchObject({ code: has.newer ? 'ENXIO' : 'EINVAL', kind: 'invalid-argument' });
        await last(subdev(ROUTER, (router) => router.setRoutes([route(0, 0, 2, 0), route(1, 0, 2, 1)])));
      });
    });
  }
}

export const profiles = {
  '7.3': { newer: true, bench: true, clientCapabilities: true, streams: true, readOnly: false },
  '6.12': { bench: true, clientCapabilities: true, streams: true, readOnly: false },
  '6.12-restricted': { bench: true, clientCapabilities: true, streams: false, readOnly: true },
  '6.1': { bench: false, clientCapabilities: false, streams: false, readOnly: false },
  board: { bench: false, clientCapabilities: true, streams: false, readOnly: false },
};
