import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fakeVideoNode, imx219, usbWebcam, vimc } from '@rx-v4l2/testing';
import { like } from '../../../test-support/observe';
import { bench } from '../../../test-support/rigs';
import { cli, json, on } from './support';

const fixtures = `${__dirname}/../../testing/test/fixtures`;
const [dump, snapshot] = [`${fixtures}/vimc.media-ctl.txt`, `${fixtures}/vimc.v1.snapshot.json`];

it('list groups devices, and goes on past one that it cannot open', async () => {
  const machine = on(usbWebcam(), fakeVideoNode({ name: 'evil\x1b[2J' }));
  machine.kernel.permit('/dev/video2', false);
  expect(await cli('list', machine)).toEqual({
    status: 0,
    out: `Cameras
  USB Camera  /dev/video0  id: platform/fake.0/video-0/USB Camera

USB Camera (platform:fake.0)
  /dev/media0  media     USB Camera
  /dev/video0  capture   USB Camera
  /dev/video1  metadata  USB Camera

evil\\u{1b}[2J (platform/fake.1)
  /dev/video2  unknown  evil\\u{1b}[2J  cannot be opened: permission
`,
    err: expect.stringContaining('usermod'),
  });
  expect(await json(['list', dump, '--json'])).toHaveLength(12);
  expect(await json('list --json')).toEqual([]);
});

it('modes prints a compact table, or modes', async () => {
  expect((await cli('modes /dev/media0', on(usbWebcam()))).out).toBe(`CODE  SIZE       FRAMES/S
MJPG  640x480    30, 15
      1280x720   30, 15
      1920x1080  30, 15
      320x240    30, 15

YUYV  640x480    30, 15
      1280x720   10, 7.5
      1920x1080  5
      320x240    30, 15
`);
  expect(await json(['modes', snapshot, '--entity', 'Debayer A', '--pad', '0', '--json'])).toHaveLength(12);
  expect(await json(['modes', snapshot, '--node', '/dev/video0', '--json'])).toHaveLength(23);
});

describe('negotiate', () => {
  it('is a dry run unless --apply', async () => {
    const machine = on(usbWebcam());
    const ask = 'negotiate /dev/video0 --size 1280x720 --rate 20.. --code YUYV,MJPG';
    expect(await cli(ask, machine)).toEqual({
      status: 0,
      out: 'MJPG 1280x720 at 30 fps\n',
      err: expect.stringContaining('dry run'),
    });
    expect(machine.kernel.calls.filter(({ name }) => name.includes('_S_'))).toEqual([]);
    const [dry, applied] = [await json(`${ask} --json`, machine), await json(`${ask} --json --apply`, machine)];
    expect(applied).toEqual(dry);
    expect(machine.kernel.calls).toContainEqual(like({ name: 'VIDIOC_S_FMT' }));
  });

  it('sets up a pipeline so that check passes', async () => {
    const machine = on(vimc());
    expect((await cli('check /dev/video2', machine)).status).toBe(1);
    const plan = await json(
      [
        'negotiate',
        '/dev/media0',
        '--to',
        'RGB/YUV Capture',
        '--from',
        'Sensor B',
        '--size',
        '640x360',
        '--code',
        'RGB3',
        '--exact',
        '--apply',
        '--json',
      ],
      machine,
    );
    expect(plan).toMatchObject({
      path: ['Sensor B', 'Debayer B', 'Scaler', 'RGB/YUV Capture'],
      result: { height: 360 },
    });
    expect(await cli('check /dev/video2', machine)).toEqual({ status: 0, out: 'Every link agrees.\n', err: '' });
  });

  it('ends at a pad and stream', async () => {
    expect(
      (
        await cli(
          ['negotiate', '/dev/media0', '--to', 'bench router:2/1', '--width', '=720', '--aspect-ratio', '5:4'],
          on(bench()),
        )
      ).out,
    ).toMatch(/^UYVY8_1X16 720x576 at 30 fps\nov5640/);
  });

  it('prints scripts for a pipeline, a node and a raw sensor', async () => {
    expect((await cli(['negotiate', snapshot, '--to', 'Raw Capture 1', '--script'])).out).toMatch(
      /^#!\/bin\/sh\n[^]*-V '"Sensor B":0 \[fmt:SBGGR8_1X8/,
    );
    expect((await cli('negotiate /dev/video0 --rate 15 --script', on(usbWebcam()))).out).toMatch(
      /pixelformat=YUYV,width=640.*\n.*--set-parm=15\n$/,
    );
    expect((await cli('negotiate /dev/v4l-subdev0 --rate 20 --script', on(imx219()))).out).toMatch(
      /code=0x300f[^]*vertical_blanking=/,
    );
  });

  it('says that a dump may be why a pipeline cannot be planned, and only of a dump', async () => {
    const impossible = ['--to', 'RGB/YUV Capture', '--width', '=9000'];
    const snapshot = (await cli('snapshot /dev/media0', on(vimc()))).out;
    expect(await cli(['negotiate', dump, ...impossible])).toMatchObject({
      status: 1,
      err: expect.stringContaining('A dump shows only'),
    });
    expect((await cli(['negotiate', '-', ...impossible], { input: snapshot })).err).toMatch(/Nearest: [^.]*\.\n$/);
  });

  it('fails with the nearest offers', async () => {
    expect(await cli('negotiate /dev/video0 --size 800x600 --exact', on(usbWebcam()))).toEqual({
      status: 1,
      out: '',
      err: expect.stringMatching(/width exactly 800. Nearest: MJPG 640x480/),
    });
  });
});

it('graph prints text, DOT, Mermaid and JSON', async () => {
  const graph = async (...args) => (await cli(['graph', dump, ...args])).out;
  expect(await graph()).toContain(
    'Debayer B  sub-device, /dev/v4l-subdev3\n  pad 0 sink: SRGGB8_1X8 640x480\n    <- "Sensor B":0 (immutable)',
  );
  expect([await graph('--format', 'dot'), await graph('--format', 'mermaid')]).toEqual([
    expect.stringMatching(/^digraph/),
    expect.stringMatching(/^flowchart/),
  ]);
  const { entities, links } = JSON.parse(await graph('--json'));
  expect([entities.length, links.length]).toEqual([11, 8]);
});

it("check on vimc's dump names the link and the codes, and says what a dump cannot show", async () => {
  const { status, out } = await cli('check -', { input: readFileSync(dump) });
  expect(status).toBe(1);
  expect(out).toContain('error: "Sensor A":0 -> "Debayer A":0: code RGB888_1X24 against SRGGB8_1X8.');
  expect(out).toContain("A dump cannot show the video nodes' formats");
  expect((await cli(['check', dump], { colour: true })).out).toContain('\x1b[31merror');
  expect(await json(['check', dump, '--json'])).toContainEqual(
    like({ severity: 'unknown', message: expect.stringContaining('A dump cannot') }),
  );
});

it('snapshot records devices and dumps, for the other commands to read', async () => {
  const input = (await cli('snapshot /dev/video0', on(usbWebcam()))).out;
  expect(await json('modes - --json', { input })).toEqual(await json('modes /dev/video0 --json', on(usbWebcam())));
  expect(await json('graph - --json', { input: (await cli(['snapshot', dump])).out })).toEqual(
    await json(['graph', dump, '--json']),
  );
});

it.each([
  [[], 2, 'Usage:'],
  [['mode', 'x'], 2, 'Did you mean modes'],
  [['modes'], 1, 'There is no camera'],
  [['negotiate', dump, '--size', '720p'], 2, 'such as 1280x720'],
  [['negotiate', dump, '--code', 'YUVY'], 2, 'Did you mean'],
  [['negotiate', dump, '--to', 'Raw Capture 0', '--rate', '60..30'], 2, 'is above'],
  [['negotiate', dump], 2, 'with --to: "Raw Capture 0"'],
  [['negotiate', dump, '--script', '--json'], 2, 'cannot be used with'],
  [['check', dump, '--to', 'nope'], 2, 'The entities are: "Sensor A"'],
  [['modes', snapshot], 2, 'Pick an entity'],
  [['modes', '/dev/video7'], 1, 'no such device or file'],
  [['modes', __dirname], 1, 'folder'],
  [['modes', __filename], 1, 'line '],
  [['modes', '-'], 1, 'standard input: It is empty'],
  [['graph', `${fixtures}/vimc.v4l2-ctl.txt`], 1, 'no topology'],
])('%j ends with status %i and one message', async (args, status, message) => {
  expect(await cli(args)).toEqual({ status, out: '', err: expect.stringContaining(message) });
});

describe('the executable', () => {
  const bin = `${__dirname}/../bin/rx-v4l2.js`;

  it('has a version, and help with examples', async () => {
    expect(execFileSync(bin, ['--version'], { encoding: 'utf8' })).toMatch(/^\d+\.\d+\.\d+\n$/);
    for (const command of ['list', 'capture', 'controls', 'modes', 'negotiate', 'graph', 'check', 'snapshot']) {
      expect(await cli([command, '--help'])).toEqual({
        status: 0,
        out: expect.stringContaining(`Examples:\n  rx-v4l2 ${command}`),
        err: '',
      });
    }
  });

  it('lists the same by its quick way as through the parser', () => {
    const list = (...args) => execFileSync(bin, ['list', '--json', ...args], { encoding: 'utf8' });
    expect(JSON.parse(list())).toEqual(JSON.parse(list('--')));
  });

  it('reads a pipe, and ends quietly when its own is closed', () => {
    const { stdout, stderr, status } = spawnSync(
      'bash',
      ['-o', 'pipefail', '-c', 'cat "$1" | "$0" snapshot - | head -c 1', bin, snapshot],
      { encoding: 'utf8' },
    );
    expect({ stdout, stderr, status }).toEqual({ stdout: '{', stderr: '', status: 0 });
  });
});
