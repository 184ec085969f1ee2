import './support/runner';
import { execFileSync, spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { mediaOf, nodeNamed, reset, streamedBytes, v4l2ctl } from './support/guest';
import { sample } from './support/sweep';

const vivid = () => nodeNamed('vivid-000-vid-cap');
const sensor = () => nodeNamed('ov5640 9-003c');
const cli = 'node packages/cli/bin/rx-v4l2.js';
const shell = (script) => spawnSync('bash', ['-o', 'pipefail', '-c', script], { encoding: 'utf8' });

beforeAll(() => ['vimc', 'vivid'].forEach(reset));

describe('the command', () => {
  it("finds vimc's fault in media-ctl's text, then mends it", () => {
    const checked = shell(`media-ctl -d ${mediaOf('vimc')} -p | ${cli} check -`);
    expect(checked).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(
        /"Sensor A":0 -> "Debayer A":0: code RGB888_1X24 against SRGGB8_1X8[^]*dump cannot show/,
      ),
    });
    const mended = shell(
      `${cli} negotiate ${mediaOf('vimc')} --to 'RGB/YUV Capture' --size 64x48 --apply && ${cli} check ${nodeNamed('RGB/YUV Capture')}`,
    );
    expect(mended).toMatchObject({ status: 0, stdout: expect.stringContaining('Every link agrees.') });
    expect(streamedBytes('RGB/YUV Capture')).toBe(64 * 48 * 3);
  });

  it('prints scripts that set a node and a pad', () => {
    expect(shell(`${cli} negotiate ${vivid()} --code 'Y16 -BE' --size 1280x720 --rate 12.5 --script | sh`).status).toBe(
      0,
    );
    expect(v4l2ctl(vivid(), '--get-fmt-video', '--get-parm')).toMatch(/1280\/720[^]*'Y16 -BE'[^]*\(25\/2\)/);
    expect(shell(`${cli} negotiate ${sensor()} --code RGB565_1X16 --size 720x576 --rate 15 --script | sh`).status).toBe(
      0,
    );
    expect(v4l2ctl(sensor(), '--get-subdev-fmt', '0', '--get-subdev-fps', '0')).toMatch(
      /720\/576[^]*RGB565_1X16[^]*\(15\/1\)/,
    );
  });
});

// capture.test.ts runs survive-unplug.
it.each(
  sample(
    [
      ['quick-start', vivid, 'Saved photo.jpg, 1280x720'],
      ['list-modes', () => nodeNamed('imx219 9-0010'), 'SRGGB8_1X8 640x480 at an unknown rate'],
      ['compose-negotiation', sensor, 'Applied: JPEG_1X8 1920x1080 at 30 fps'],
      ['bandwidth-cap', vivid, 'YUYV 1280x720 at 30 fps'],
      ['fall-back', sensor, 'Yes: JPEG_1X8 1920x1080 at 30 fps'],
      ['carry-through-scaler', () => mediaOf('vimc'), 'Memory: RGB3 640x360'],
      ['configure-pipeline', () => mediaOf('vimc'), 'Captured 691200 bytes'],
      ['renegotiate', vivid, 'A frame of YUYV 320x180'],
      ['save-picture', vivid, 'Saved /run/frame.png, 640x360', '/run/frame.png'],
      ['record', vivid, ' frames in clip.mp4'],
      ['hand-off', vivid, '-input_format yuyv422 -video_size 1280x720 -framerate 30/1'],
      ['marble-test', vivid, 'done'],
    ],
    3,
  ).map(([name, path, expected, ...more]) => ({ name, path, expected, more })),
)('the example $name works on a device', ({ name, path, expected, more }) => {
  const output = execFileSync('node', [resolve(`lab/dist/examples/${name}.js`), path(), ...more], {
    cwd: '/run',
    encoding: 'utf8',
  });
  expect(output).toContain(expected);
  expect(output).not.toContain('built-in fake');
});
