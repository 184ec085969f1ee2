import { fakeKernel, usbWebcam } from '@rx-v4l2/testing';
import { controlList, formatList, NODE, pipeline, SENSOR, SUBDEV, topology } from '../../testing/test/dump-samples';
import { cli as run } from './support';

const cli = (args, input, kernel) => run(args, { input, kernel });

const YUV = 'UYVY8_1X16/64x48';

/** One sensor, and a block with two inputs that feeds two nodes for pictures and one for statistics. */
const board = (sensors = ['cam']) =>
  topology(
    [
      ['isp_stats', NODE, 'video2', 'Sink'],
      ['isp', SUBDEV, 'v4l-subdev9', `Sink ${YUV}`, `Sink ${YUV}`, `Source ${YUV}`, `Source ${YUV}`, `Source ${YUV}`],
      ['main', NODE, 'video0', 'Sink'],
      ['small', NODE, 'video1', 'Sink'],
      ...sensors.map((name, at) => [name, SENSOR, `v4l-subdev${at}`, `Source ${YUV}`]),
    ],
    [
      ...sensors.map((name, at) => [name, 0, 'isp', at]),
      ['isp', 2, 'main', 0],
      ['isp', 3, 'small', 0],
      ['isp', 4, 'isp_stats', 0],
    ],
  );

describe('negotiate with no --to', () => {
  it("takes the only sensor's first node for pictures", async () => {
    const { status, out } = await cli('negotiate - --size 64x48', board());
    expect([status, ...out.split('\n').slice(0, 2)]).toEqual([0, 'UYVY 64x48', 'cam -> isp -> main']);
  });

  it('passes over a node that the sensor does not feed', async () => {
    const dump = topology(
      [
        ['idle', SUBDEV, 'v4l-subdev1', `Sink ${YUV}`, `Source ${YUV}`],
        ['first', NODE, 'video0', 'Sink'],
        ['cam', SENSOR, 'v4l-subdev0', `Source ${YUV}`],
        ['second', NODE, 'video1', 'Sink'],
      ],
      [
        ['idle', 1, 'first', 0],
        ['cam', 0, 'second', 0],
      ],
    );
    expect((await cli('negotiate - --size 64x48', dump)).out).toContain('cam -> second');
  });

  it('offers only the nodes for pictures when there are two sensors', async () => {
    expect(await cli('negotiate - --size 64x48', board(['left', 'right']))).toMatchObject({
      status: 2,
      err: expect.stringContaining('--to: "main", "small", or ENTITY:PAD'),
    });
  });
});

it("a node's formats beside its topology make no second camera, and are that node's modes", async () => {
  const dump = `$ v4l2-ctl -d 0 --list-formats-ext\n${formatList()}$ media-ctl -p\n${pipeline()}`;
  expect((await cli('list -', dump)).out).toBe((await cli('list -', pipeline())).out);
  expect(await cli('modes - --node /dev/video0', dump)).toEqual(await cli('modes -', formatList()));
});

describe('check', () => {
  it('gives each finding once, and counts each link once', async () => {
    const dump = board(['left', 'right']);
    const messages = JSON.parse((await cli('check - --json', dump)).out).map(({ message }) => message);
    expect(messages).toEqual([...new Set(messages)]);
    expect((await cli('check -', dump)).out).toContain('so 3 links to nodes were not checked');
  });

  it.each([
    ['pads without formats', pipeline('UYVY8_1X16/64x48', '')],
    ['sizes of 0x0', pipeline('UYVY8_1X16/0x0')],
    ['no links', topology([['out', NODE, 'video0', 'Sink']], [])],
  ])('does not say that links agree in a dump with %s', async (_, dump) => {
    const { status, out } = await cli('check -', dump);
    expect([status, out.trimEnd().split('\n').at(-1)]).toEqual([0, expect.stringMatching(/^No link could be checked/)]);
    expect(JSON.parse((await cli('check - --json', dump)).out).at(-1).message).toMatch(/^No link could be checked/);
  });

  it('says that links agree only of those that it compared', async () => {
    const { out } = await cli('check -', pipeline('UYVY8_1X16/64x48'));
    expect(out).toBe(
      "note: A dump cannot show the video nodes' formats, so one link to a node was not checked.\n" +
        'Every link that could be checked agrees.\n',
    );
  });

  it('compares nothing on a webcam, and still gives scripts an empty array', async () => {
    const kernel = fakeKernel([usbWebcam()]);
    expect((await cli('check /dev/media0', '', kernel)).out).toContain('No link could be checked');
    expect(JSON.parse((await cli('check /dev/media0 --json', '', kernel)).out)).toEqual([]);
  });
});

describe("a vendor's bus code", () => {
  const dump = pipeline('UYVY8_1X16/64x48', 'ACME12_1X12/64x48');

  it.each(['graph -', 'graph - --format dot', 'graph - --format mermaid', 'check -', 'modes - --entity bridge'])(
    'has its name in `%s`',
    async (command) => {
      const { out } = await cli(command, dump);
      expect([out.includes('ACME12_1X12'), out.includes('0xff01')]).toEqual([true, false]);
    },
  );

  it('has its name in an error', async () => {
    expect((await cli('negotiate -', pipeline('ACME12_1X12/64x48'))).err).toContain('ACME12_1X12');
  });

  it('keeps its number in JSON, which says what that stands for', async () => {
    const { entities, codeNames } = JSON.parse((await cli('graph - --json', dump)).out);
    expect([entities[1].pads[0].streams[0].format.code, codeNames]).toEqual(['0xff01', { '0xff01': 'ACME12_1X12' }]);
    expect((await cli('graph -', (await cli('snapshot -', dump)).out)).out).toContain('0xff01');
  });
});

it.each(['modes -', 'negotiate -'])("`%s` on a webcam's topology says which dump has the formats", async (command) => {
  const { status, err } = await cli(command, topology([['Webcam', NODE, 'video0', 'Sink']], []));
  expect([status, err.includes('--list-formats-ext'), err.includes('lens')]).toEqual([1, true, false]);
});

it("another node's controls do not make a dump need --node", async () => {
  const controls = `$ v4l2-ctl -d /dev/v4l-subdev9 -L\n${controlList}`;
  expect(await cli('modes -', controls + formatList())).toEqual(await cli('modes -', formatList()));
  expect(await cli('graph -', pipeline() + controls)).toEqual(await cli('graph -', pipeline()));
});

it.each([
  ['capture - -o a.jpg', pipeline(), 1, 'A topology dump does not show'],
  ['controls -', topology([['in', NODE, 'video0', 'Source']], []), 1, 'This file holds no camera'],
  ['controls -', formatList(), 0, 'This file lists no controls'],
])('`%s` says what a dump lacks', async (command, dump, expected, message) => {
  expect(await cli(command, dump)).toEqual({ status: expected, out: '', err: expect.stringMatching(message) });
});

it('takes the listed rates of a dump in a dry run, as it does to apply', async () => {
  const dump = `[0]: 'YUYV' (YUYV 4:2:2)
    Size: Discrete 640x480
      Interval: Discrete 0.033s (30.000 fps)
      Interval: Discrete 0.067s (15.000 fps)`;
  for (const more of ['', ' --apply'])
    expect((await cli(`negotiate - --rate =15${more}`, dump)).out).toBe('YUYV 640x480 at 15 fps\n');
  expect((await cli('negotiate - --rate 15 --script', dump)).out).toContain('--set-parm=15');
});

it("picks one of a file's cameras by its name, and a node by its number", async () => {
  const file = 'packages/testing/test/fixtures/boards/imx8mp.snapshot.json';
  expect((await cli(`controls ${file}`)).err).toMatch(/--node: "imx219 1-0010", "ov5640 1-003c"/);
  expect((await cli(`controls ${file} --node ov5640`)).out).toContain('saturation');
  expect((await cli('modes - --node 0', formatList())).status).toBe(0);
});
