// The SDK against v4l2-ctl, an independent reader of the same drivers.
import './support/runner';
import { describeFormat, negotiate, withSubdev, withVideoNode } from '@rx-v4l2/core';
import { all, exactly, failure, last, per } from '../../test-support/observe';
import { has, nodeNamed, reset, v4l2ctl } from './support/guest';
import { expectSameListing, expectSamePadListing } from './support/listings';

beforeAll(() => reset('vivid'));

describe('a video node lists what v4l2-ctl prints', () => {
  it.each(['Raw Capture 0', 'vivid-000-vid-cap', 'vivid-001-vid-cap'])('%s', (name) =>
    expectSameListing(nodeNamed(name)),
  );

  it('a multi-planar output', () => expectSameListing(nodeNamed('vivid-001-vid-out'), '--list-formats-out-ext'));

  it('another input, whose sizes are a range', async () => {
    const path = nodeNamed('vivid-000-vid-cap');
    v4l2ctl(path, '--set-input=1');
    await expectSameListing(path);
    const modes = await all(withVideoNode(path, (video) => video.modes()));
    v4l2ctl(path, '--set-input=0');
    expect(modes.length).toBeLessThan(100);
    expect(modes[0].size).toMatchObject({ type: 'stepwise', maxWidth: 16384, stepWidth: 2 });
  });
});

describe('a pad lists what v4l2-ctl prints', () => {
  const pads = [
    ['Sensor A', 0],
    ['Debayer A', 0],
    ['Debayer A', 1],
    ['Scaler', 1],
    ...(has.bench
      ? [
          ['imx219 9-0010', 0],
          ['ov5640 9-003c', 0],
        ]
      : []),
  ];

  it.each(pads)('%s pad %i', (name, index) => expectSamePadListing(name, index));
});

describe('v4l2-ctl reads back what was negotiated', () => {
  it.each([
    ['vivid-000-vid-cap', 'YUYV', ['--get-parm'], /1280\/720[^]*'YUYV'[^]*\(25\/2\)/],
    // This v4l2-ctl asks for a rate with the single-planar type only.
    ['vivid-001-vid-cap', 'NM12', [], /1280\/720[^]*'NM12'/],
  ])('on %s', async (name, code, more, printed) => {
    const result = await last(
      withVideoNode(nodeNamed(name), (video) =>
        negotiate(video, { code, width: 1300, frameRate: { min: 11, max: 13 } }),
      ),
    );
    expect(describeFormat(result)).toBe(`${code} 1280x720 at 12.5 fps`);
    expect(v4l2ctl(nodeNamed(name), '--get-fmt-video', ...more)).toMatch(printed);
  });

  it('on a multi-planar output', async () => {
    const result = await last(
      withVideoNode(nodeNamed('vivid-001-vid-out'), (video) =>
        negotiate(video, { code: { exact: 'NM12' }, ...exactly(720, 576) }),
      ),
    );
    expect(result.planes).toHaveLength(2);
    expect(v4l2ctl(nodeNamed('vivid-001-vid-out'), '--get-fmt-video-out')).toMatch(/720\/576[^]*'NM12'/);
  });

  it('on a vimc sensor', async () => {
    await last(
      withSubdev(nodeNamed('Sensor B'), (sensor) =>
        negotiate(sensor.pad(0), { code: 'SGRBG10_1X10', width: 801, height: 600 }),
      ),
    );
    expect(v4l2ctl(nodeNamed('Sensor B'), '--get-subdev-fmt', '0')).toMatch(/800\/600[^]*SGRBG10_1X10/);
  });

  if (has.bench && !has.readOnly) {
    it('on ov5640, which cannot do 1920x1080 at 60 fps', async () => {
      const path = nodeNamed('ov5640 9-003c');
      const at60 = (width, height) =>
        withSubdev(path, (sensor) => negotiate(sensor.pad(0), { ...exactly(width, height), frameRate: { exact: 60 } }));
      const read = () => v4l2ctl(path, '--get-subdev-fmt', '0', '--get-subdev-fps', '0');
      expect((await last(at60(640, 480))).interval).toEqual(per(60));
      const before = read();
      expect(before).toMatch(/640\/480[^]*\(60\/1\)/);
      expect(await failure(at60(1920, 1080))).toMatchObject({ name: 'OverconstrainedError', constraint: 'frameRate' });
      expect(read()).toBe(before);
    });
  }
});
