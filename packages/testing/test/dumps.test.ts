import { mkdtempSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { checkPipeline, negotiate } from '@rx-v4l2/core';
import { fakeKernel, loadDevices, parseDevices, vimc } from '@rx-v4l2/testing';
import fc from 'fast-check';
import { errorOf, like, now, one, per, thrown } from '../../../test-support/observe';
import { rig, route } from '../../../test-support/rigs';
import { manglings, wrap } from './manglings';

const fixture = (name) => readFileSync(`${__dirname}/fixtures/${name}.txt`, 'utf8');
const load = (text) => rig(parseDevices(text)[0]);
const modesOf = (text) => now(load(text).video((video) => video.modes()));
const topologyOf = (text) => one(load(text).media((media) => media.inspect()));

const modern = `ioctl: VIDIOC_ENUM_FMT
	Type: Video Capture Multiplanar

	[0]: 'NM12' (Y/UV 4:2:0 (N-C), emulated)
		Size: Discrete 1280x720
			Interval: Discrete 0.017s (59.940 fps)
			Interval: Discrete 0.017s (60.000 fps)
			Interval: Discrete 0.133s (7.500 fps)
	[1]: 'Y16 -BE' (16-bit Greyscale BE)
		Size: Stepwise 16x16 - 4096x2160 with step 2/4
	[2]: 'MJPG' (Motion-JPEG, compressed)
		Size: Discrete 640x480
			Interval: Stepwise 0.020s - 40.000s with step 0.000s (0.025-50.000 fps)
`;

const older = `ioctl: VIDIOC_ENUM_FMT
	Index       : 0
	Type        : Video Output
	Pixel Format: ''
	Name        : 00000001-0002-0003-0004-0000005
		Size: Discrete 32x32
			Interval: Discrete 0.067 s (15.000 fps)

	Index       : 1
	Type        : Video Output
	Pixel Format: 'JPEG' (compressed)
	Name        : JFIF JPEG
		Size: Continuous 8x8 - 64x64
`;

const ancient = `Opening media device /dev/media0
Device topology
- entity 1: cam 1-0010 (1 pad, 1 link)
            type V4L2 subdev subtype Unknown
            device node name /dev/v4l-subdev0
	pad0: Output [SGRBG10 800x600 (4,2)/800x600]
		-> 'out':pad0 [IMMUTABLE,ACTIVE]

- entity 2: out (1 pad, 1 link)
            type Node subtype V4L
            device node name /dev/video0
	pad0: Input 
		<- 'cam 1-0010':pad0 [IMMUTABLE,ACTIVE]
`;

const routed = `- entity 1: bridge (v2) (2 pads, 1 link, 2 routes)
            type V4L2 subdev subtype Unknown flags 0
            device node name /dev/v4l-subdev0
	routes:
		0/0 -> 1/0 [ACTIVE]
		0/1 -> 1/1 [ACTIVE]
	pad0: SINK,MUST_CONNECT,0x8
		[stream:0 fmt:FUTURE_1X99/64x48@1001/30000 field:none colorspace:rec709 xfer:709
		 crop.bounds:(-2,0)/64x48]
		[stream:1 fmt:unknown/0x0]
		[dv.caps:BT.656/1120 min:640x350@13000000]
	pad1: SOURCE
		[stream:0 fmt:FUTURE_1X98/64x48]
		[stream:1 fmt:YUYV2X8/8x1]
		-> "twin":0 [DYNAMIC]

- entity 5: twin (0 pad, 0 link)
            type Node subtype V4L flags 0

- entity 7: twin (1 pad, 1 link)
            type Node subtype V4L flags 0
            device node name /dev/video1
	pad0: SINK
		<- "bridge (v2)":1 [DYNAMIC]
`;

const samples = {
  modern,
  older,
  ancient,
  routed,
  topology: fixture('vimc.media-ctl'),
  formats: fixture('vimc.v4l2-ctl'),
};

describe('a list of formats', () => {
  it('reads rates by their fps figure, and leaves unknown what it does not say', () => {
    expect(modesOf(modern).map(({ interval }) => interval)).toEqual([
      ...[per(60000, 1001), per(60), per(15, 2)].map((interval) => ({ type: 'discrete', ...interval })),
      undefined,
      { type: 'stepwise', min: per(50), max: per(1, 40), step: per(0, 0) },
    ]);
    const { video } = load(modern);
    expect(now(video((node) => node.codes()))).toMatchObject([
      { description: 'Y/UV 4:2:0 (N-C)', flags: 2 },
      { code: 'Y16 -BE' },
      { compressed: true },
    ]);
    expect(errorOf(video((node) => node.getFormat())).kind).toBe('unsupported');
    expect(one(video((node) => negotiate(node, { code: 'MJPG', frameRate: 24 })))).toMatchObject({
      width: 640,
      interval: per(24),
    });
  });

  it('reads the older style, and what `-D` adds', () => {
    expect(modesOf(older)).toMatchObject([
      { code: '0x0000', interval: per(15) },
      { code: 'JPEG', size: { type: 'continuous', maxWidth: 64 } },
    ]);
    expect(one(load(older).video((node) => node.info())).role).toBe('output');
    expect(one(load(samples.formats).video((node) => node.info()))).toMatchObject({
      driver: 'vimc',
      busInfo: 'platform:vimc',
    });
    expect(modesOf(samples.formats)).toEqual(now(rig(vimc()).video((video) => video.modes())));
  });

  it('gives a node for each list, and a device for each topology', () => {
    const text = `${modern}$ v4l2-ctl -d1 --list-formats-ext\n${older}`;
    expect(parseDevices(text).map(({ role }) => role)).toEqual(['capture', 'output']);
    expect(
      parseDevices(
        `${samples.topology}$ again\n${ancient.replaceAll(/(subdev|video)0/g, (_, kind) => `${kind}77`)}${modern}`,
      ).map(({ type }) => type),
    ).toEqual(['media', 'media', 'video']);
    expect(fakeKernel(parseDevices(`${modern}${ancient}`)).nodes()).toHaveLength(4);
  });
});

describe('a topology', () => {
  it("of vimc has the driver's entities, links and pad formats, and nothing more", () => {
    const [dumped, real] = [topologyOf(samples.topology), one(rig(vimc()).media((media) => media.inspect()))];
    const subdevs = ({ entities }) =>
      entities.filter(({ type }) => type === 'subdev').map(({ name, path, pads }) => ({ name, path, pads }));
    expect([subdevs(dumped), dumped.links]).toEqual([subdevs(real), real.links]);
    const { media } = load(samples.topology);
    expect(errorOf(media((device) => device.pad('Sensor A', 0).codes())).kind).toBe('unsupported');
    expect(
      one(media((device) => checkPipeline(device, { to: 'Raw Capture 0' })))
        .map(({ severity }) => severity)
        .sort(),
    ).toEqual(['error', 'unknown', 'unknown']);
  });

  it('in the oldest style has its short names spelled out', () => {
    const { entities, links } = topologyOf(ancient);
    expect(entities[0].pads[0].streams).toEqual([
      {
        stream: 0,
        format: like({ code: 'SGRBG10_1X10', field: 'any' }),
        selections: { crop: { left: 4, top: 2, width: 800, height: 600 } },
      },
    ]);
    expect(links).toEqual([like({ enabled: true, immutable: true })]);
  });

  it('keeps routes, streams, codes that have no name yet, and entities that share one', () => {
    const { entities, links } = topologyOf(routed);
    expect(entities.map(({ name }) => name)).toEqual(['bridge (v2)', 'twin', 'twin #7']);
    expect(entities[0].routes).toEqual([route(0, 0, 1, 0), route(0, 1, 1, 1)]);
    expect(entities[0].pads.flatMap(({ streams }) => streams.map(({ format }) => format.code))).toEqual([
      '0xff01',
      '0x0000',
      '0xff02',
      'YUYV8_2X8',
    ]);
    expect(entities[0].pads[0]).toMatchObject({
      mustConnect: true,
      streams: [{ interval: per(30000, 1001), selections: { 'crop-bounds': { left: -2 } } }, {}],
    });
    expect(links).toEqual([like({ sink: { entity: 'twin #7', pad: 0 }, enabled: false, dynamic: true })]);
  });
});

it.each(['[me@board ~]$ ', 'paddy@board:~$', '```', '`</pre>'])('a dump can be followed by %p', (after) => {
  for (const text of [
    modern,
    routed
      .split('\n\n')[0]
      .replace('1 link', '0 link')
      .replace(/.*twin.*/, ''),
  ]) {
    expect(parseDevices(text.trimEnd() + (after.startsWith('`') ? '' : '\n') + after)).toEqual(parseDevices(text));
  }
});

describe.each(Object.entries(samples))('the %s sample', (_, text) => {
  const clean = parseDevices(text);

  it.each(Object.entries(manglings))('is the same with %s', (_name, mangle) => {
    expect(parseDevices(mangle(text))).toEqual(clean);
  });

  it('is the same with any mix of those, wrapped at any width', () => {
    fc.assert(
      fc.property(
        fc.integer({ min: 48, max: 100 }),
        fc.subarray(Object.values(manglings).slice(0, 6).toSpliced(2, 1)),
        (width, steps) => {
          expect(parseDevices(steps.reduce((mangled, step) => step(mangled), wrap(width)(text)))).toEqual(clean);
        },
      ),
      { seed: 4, numRuns: 40 },
    );
  });

  it('is refused, with the line, if any part is replaced by an ellipsis', () => {
    const lines = text.trimEnd().split('\n');
    const body = lines.findIndex((line) => /entity 1|\[0\]|Index/.test(line)) + 1;
    fc.assert(
      fc.property(
        fc.integer({ min: body, max: lines.length - 1 }),
        fc.nat(12),
        fc.constantFrom('...', '[...]', '<snip>', '…'),
        (at, count, mark) => {
          expect(thrown(() => parseDevices(lines.toSpliced(at, count, mark).join('\n')))).toMatchObject({
            name: 'LoadError',
            line: expect.any(Number),
          });
        },
      ),
      { seed: 4, numRuns: 200 },
    );
  });

  it('is refused if it is cut in the middle of a line', () => {
    const body = text.search(/entity 1|\[0\]|Index/);
    // A number or a name that ends a line can lose its tail, and still be a number or a name.
    const looksWhole = /(\n\s*|[\d)\]]|node name \/\S+|Name +:.*|flags \w+|subtype \w+|pad\d: \w[\w,]*) *$/;
    fc.assert(
      fc.property(fc.integer({ min: body + 1, max: text.trimEnd().length - 1 }), (length) => {
        fc.pre(!looksWhole.test(text.slice(0, length)));
        expect(thrown(() => parseDevices(text.slice(0, length))).name).toBe('LoadError');
      }),
      { seed: 4, numRuns: 200 },
    );
  });

  it('gives devices or a LoadError after any damage', () => {
    fc.assert(
      fc.property(
        fc.nat(text.length),
        fc.nat(30),
        fc.oneof(fc.string(), fc.constantFrom('99999999999', '\n', '-1')),
        (at, count, junk) => {
          let outcome;
          try {
            outcome = parseDevices(text.slice(0, at) + junk + text.slice(at + count)).length > 0;
          } catch (error) {
            outcome = error.name === 'LoadError' || error;
          }
          expect(outcome).toBe(true);
        },
      ),
      { seed: 4, numRuns: 300 },
    );
  });
});

describe('a dump that ends at a line break', () => {
  const head = (text, lines) => `${text.split('\n').slice(0, lines).join('\n')}\n`;

  it.each([
    [head(samples.topology, 20), 18, 'leads to "Debayer A", which is not in the dump'],
    [head(samples.topology, 18), 18, 'has 2 links, but the dump shows 1'],
    [head(modern, 11), 11, 'last format has no sizes'],
    [head(modern, 12), 12, 'last size has no intervals'],
    [modern.replace('[1]', '[5]'), 9, 'Format 5 stands where format 1 should'],
    [modern.split('\n').slice(4).join('\n'), 1, 'begins in the middle'],
    [head(modern, 2), 1, 'lists no formats'],
    [`Media controller API version 6.1.0\n...\n${routed}`, 1, 'abridged'],
    ['hello\n', 1, 'not a snapshot'],
  ])('is refused where that shows: %#', (text, line, message) => {
    expect(thrown(() => parseDevices(text))).toMatchObject({ line, message: expect.stringContaining(message) });
  });
});

it('drops half a character from a cut name, and refuses a code page', () => {
  const named = (name) => Buffer.from(older.replace('JFIF JPEG', name), 'latin1');
  expect(parseDevices(named('A name that fills all its room\xc3'))[0].formats[1].description).toBe(
    'A name that fills all its room',
  );
  expect(thrown(() => parseDevices(named('Cam\xe9ra')))).toMatchObject({
    line: 12,
    message: expect.stringContaining('UTF-8'),
  });
});

it('refuses a file over 16 MiB', () => {
  const folder = mkdtempSync(`${tmpdir()}/dump-`);
  writeFileSync(`${folder}/big`, modern);
  truncateSync(`${folder}/big`, 16 * 1024 * 1024 + 1);
  expect(() => loadDevices(`${folder}/big`)).toThrow('larger than 16 MiB');
  rmSync(folder, { recursive: true });
});
