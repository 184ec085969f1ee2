// One test for every upstream sensor driver in lab/sensors.txt.
import './support/runner';
import { readdirSync, readFileSync } from 'node:fs';
import { negotiate, planPipeline, toFrameRate, toShellScript, withMedia, withSubdev } from '@rx-v4l2/core';
import { first } from 'rxjs';
import { all, exactly, failure, last } from '../../test-support/observe';
import { mediaOf, nodeNamed, run, v4l2ctl } from './support/guest';
import { expectSamePadListing } from './support/listings';

/**
 * The pixel clock and the line length that each driver's source programs for a width. Every one of them programs a frame
 * of height + VBLANK lines. None of this is read from the controls that the SDK goes by.
 */
const timings = {
  imx219: () => [182.4e6, 3448],
  ov5640: (width) => ({ 160: [48e6, 1600], 2592: [84e6, 2844] })[width],
  ov5693: () => [167.68e6, 2688],
  ov8865: (width) => [288e6, { 3264: 3888, 800: 1250 }[width]],
  ov7251: () => [48e6, 928],
  imx335: () => [396e6, 2934],
  imx296: () => [74.25e6, 1100],
  imx334: () => [594e6, 4400],
  ov9282: (width, control) => [160e6, width + control('horizontal_blanking')],
  ov5675: () => [90e6, 1500],
  ov2685: () => [66e6, 1700],
  ov2680: () => [66e6, 1704],
};
/** imx296 keeps the HBLANK of its full width when it bins. */
const unknowable = ['imx296 728'];

const names = readdirSync('/sys/class/video4linux').map((node) =>
  readFileSync(`/sys/class/video4linux/${node}/name`, 'utf8').trim(),
);

it('has every sensor of the list', () => {
  const listed = readFileSync('lab/sensors.txt', 'utf8').match(/^\w+/gm);
  expect(names.flatMap((name) => /^(\w+) 9-/.exec(name)?.[1] ?? []).sort()).toEqual(listed.sort());
  expect(Object.keys(timings).sort()).toEqual(listed);
});

describe.each(Object.keys(timings))('%s', (driver) => {
  const name = names.find((one) => one.startsWith(`${driver} `));
  const path = () => nodeNamed(name);
  const pad = (use) => withSubdev(path(), (sensor) => use(sensor.pad(0), sensor));
  const control = (key) => Number(v4l2ctl(path(), '-C', key).split(' ')[1]);
  // Only the driver can set a default, or the limits of a read-only control.
  const state = () =>
    v4l2ctl(path(), '--get-subdev-fmt', '0', '-l').replace(/ default=-?\d+| min=.* step=\d+(?=.*read-only)/g, '');
  let code, sizes, codes;

  beforeAll(async () => {
    const modes = await all(pad((source) => source.modes()));
    code = (await last(pad((source) => source.getFormat()))).code;
    codes = [...new Set(modes.map((mode) => mode.code))];
    const own = modes.filter((mode) => mode.code === code).map(({ size }) => size);
    // The bench gives a sensor one link frequency, and imx334's smaller mode needs another.
    if (driver === 'imx334') own.length = 1;
    own.sort((a, b) => b.width - a.width);
    sizes = [...new Set([own[0], own.findLast(({ width }) => width < own[0].width) ?? own[0]])];
  });

  const wish = (size, frameRate) => ({ code: { exact: code }, ...exactly(size.width, size.height), frameRate });

  function programmedRate({ width, height }) {
    const [clock, line] = timings[driver](width, control);
    return clock / (line * (height + control('vertical_blanking')));
  }

  it('lists what v4l2-ctl prints', () => expectSamePadListing(name, 0));

  it('gives the rate that its source programs, or says that it is not known', async () => {
    for (const size of sizes) {
      for (const rate of [10, 30]) {
        const { interval } = await last(pad((source) => negotiate(source, wish(size, rate))));
        if (unknowable.includes(`${driver} ${size.width}`)) {
          expect(interval).toBeUndefined();
          const error = await failure(pad((source) => negotiate(source, wish(size, { exact: rate }))));
          expect(error.message).toContain('does not tell its frame rate');
          continue;
        }
        const real = programmedRate(size);
        expect([size.width, rate, toFrameRate(interval) / real]).toEqual([size.width, rate, expect.closeTo(1, 2)]);
        // Only the largest modes are too slow for 30.
        if (rate === 10 || size.width < 2592) expect([size.width, real]).toEqual([size.width, expect.closeTo(rate, 0)]);
      }
    }
  });

  it('is left as it was by a dry run, a plan, a trial and a failed negotiation', async () => {
    await last(
      pad(async (source, sensor) => {
        await last(negotiate(source, wish(sizes[0], 10)));
        for (const { key, max, flags } of await all(sensor.controls()))
          if (/^(exposure|(analogue_)?gain)$/.test(key) && flags.length === 0) await last(sensor.setControl(key, max));
      }),
    );
    const before = state();
    const other = {
      code: codes.findLast((one) => one !== code) ?? code,
      width: sizes.at(-1).width,
      height: sizes.at(-1).height,
    };
    const to = { entity: 'bench router', pad: Object.keys(timings).length };
    const actions = {
      dryRun: () => last(pad((source) => negotiate(source, other, { dryRun: true }))),
      trial: () => last(pad((source) => source.tryFormat(other))),
      plan: () =>
        last(
          withMedia(mediaOf('sensor-bench'), (media) =>
            planPipeline(media, { from: name, to, constraints: other }).pipe(first()),
          ),
        ),
      async failure() {
        const error = await failure(pad((source) => negotiate(source, { ...other, frameRate: { exact: 9000 } })));
        expect(error).toMatchObject({ constraint: 'frameRate', leftChanged: [] });
      },
    };
    for (const [action, act] of Object.entries(actions)) {
      await act();
      expect(`${action} ${state()}`).toBe(`${action} ${before}`);
    }
  });

  it("is left by its settings' script at the rate that negotiate gave it", async () => {
    const settings = await last(pad((source) => negotiate(source, wish(sizes[0], 10))));
    const negotiated = control('vertical_blanking');
    await last(pad((source) => negotiate(source, wish(sizes.at(-1), 20))));
    run('sh', '-c', toShellScript({ device: path(), pad: 0, settings }));
    expect(control('vertical_blanking')).toBe(negotiated);
  });
});

it('ov7251 runs at the 90 fps that it reports', async () => {
  const path = nodeNamed('ov7251 9-0014');
  const { interval } = await last(withSubdev(path, (sensor) => negotiate(sensor.pad(0), { frameRate: { min: 90 } })));
  expect([toFrameRate(interval), v4l2ctl(path, '-C', 'vertical_blanking')]).toEqual([90.43, 'vertical_blanking: 92\n']);
});

it("leaves no oops in the kernel's log", () => {
  expect(run('dmesg')).toContain('Linux version');
  expect(run('dmesg')).not.toMatch(/Oops|BUG:|divide error/);
});
