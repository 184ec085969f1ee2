import './support/runner';
import { applyPlan, devices, planPipeline, withMedia, withSubdev } from '@rx-v4l2/core';
import { linuxKernel } from '@rx-v4l2/ioctl';
import { fakeKernel, imx219, ov5640, parseDevices, recordSnapshot, vimc as fakeVimc } from '@rx-v4l2/testing';
import { first, of } from 'rxjs';
import { all, last } from '../../test-support/observe';
import { requests, trueReasons } from '../../test-support/random';
import { survey, surveyMedia } from '../../test-support/survey';
import { has, mediaOf, nodeNamed, reset, run, streamedBytes, vimc } from './support/guest';
import { sample } from './support/sweep';

const replay = async (path) => fakeKernel(parseDevices(await last(recordSnapshot(path))), { log: false });

beforeAll(() => ['vimc', 'vivid'].forEach(reset));

describe('a ready-made fake', () => {
  const options = { streams: has.streams };

  it('of vimc tells all that the driver tells', async () => {
    expect(await surveyMedia('/dev/media0', fakeKernel([fakeVimc()], options))).toEqual(
      await surveyMedia(mediaOf('vimc'), linuxKernel),
    );
  });

  if (!has.readOnly) {
    it.each([imx219(), ov5640()])('of $name does, after a set to each of its modes', async (device) => {
      const worlds = [
        ['/dev/v4l-subdev0', fakeKernel([device], options)],
        [nodeNamed(device.name), linuxKernel],
      ];
      const both = async (ask) => {
        const answers = [];
        for (const [path, kernel] of worlds) answers.push(await ask(path, kernel));
        expect(answers[0]).toEqual(answers[1]);
        return answers[0];
      };
      const set = (format) => (path, kernel) =>
        last(
          withSubdev(
            path,
            async (sensor) => {
              const pad = sensor.pad(0);
              const answers = [await last(pad.setFormat(format)), await last(pad.getSelection('crop'))];
              for (const control of await all(sensor.controls()))
                if (/blanking|pixel_rate|link/.test(control.key))
                  answers.push(control, await last(sensor.getControl(control.id)));
              return answers;
            },
            { kernel },
          ),
        );
      const modes = await both((path, kernel) => all(withSubdev(path, (sensor) => sensor.pad(0).modes(), { kernel })));
      const formats = new Map(
        modes.map(({ code, size }) => [
          `${code}${size.width}x${size.height}`,
          { code, width: size.width, height: size.height },
        ]),
      );
      for (const format of [
        ...formats.values(),
        { code: 0x9999, width: 700, height: 500 },
        { code: modes.at(-1).code, width: 2, height: 2 },
      ])
        await both(set(format));
      // Earlier tests have moved the real sensor's exposure and interval, so only what it lists is compared whole.
      await both(async (path, kernel) => {
        const { info, pads, controls } = await survey(path, 'subdev', kernel);
        const described = controls.map(({ control, menu }) => ({
          ...control,
          menu,
          ...(control.key === 'exposure' && control.flags.includes('volatile') && { max: 0, default: 0 }),
        }));
        return { info, described, pads: pads.map((pad) => ({ ...pad, interval: undefined })) };
      });
    });
  }
});

it("every device's snapshot tells what the device tells, and recording changes nothing", async () => {
  const media = (await all(devices())).filter(({ role }) => role === 'media');
  expect(media).toHaveLength(4);
  for (const { path } of sample(media, 4)) {
    const before = await surveyMedia(path, linuxKernel);
    const kernel = await replay(path);
    expect(await surveyMedia(path, kernel)).toEqual(before);
    expect(await last(withMedia(path, (device) => device.inspect()))).toEqual(
      await last(withMedia(path, (device) => device.inspect(), { kernel })),
    );
  }
});

it.each([
  ['Scaler', 'subdev'],
  ['ov5640 9-003c', 'subdev'],
  ['bench router', 'subdev'],
  ['Raw Capture 0', 'video'],
])('so does that of %s alone', async (name, type) => {
  const path = nodeNamed(name);
  expect(await survey(path, type, await replay(path))).toEqual(await survey(path, type, linuxKernel));
});

it("plans made on vimc's snapshot apply and stream on vimc", async () => {
  const kernel = await replay(mediaOf('vimc'));
  const possible = requests(40).filter((request) => trueReasons(request).length === 0);
  expect(possible.length).toBeGreaterThan(15);
  for (const request of sample(possible, 10)) {
    const plan = await last(
      withMedia(mediaOf('vimc'), (media) => planPipeline(media, request).pipe(first()), { kernel }),
    );
    reset('vimc');
    await last(vimc((media) => of(JSON.parse(JSON.stringify(plan))).pipe(applyPlan(media))));
    expect(streamedBytes(request.to)).toBe(plan.result.planes[0].sizeImage);
  }
});

it("v4l2-ctl's listing of vivid loads as vivid's modes", async () => {
  const path = nodeNamed('vivid-001-vid-cap');
  const kernel = fakeKernel(parseDevices(run('v4l2-ctl', '-d', path, '--list-formats-ext')), { log: false });
  expect((await survey('/dev/video0', 'video', kernel)).modes).toEqual(
    (await survey(path, 'video', linuxKernel)).modes,
  );
});
