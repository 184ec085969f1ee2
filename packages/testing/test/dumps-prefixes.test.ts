import { readFileSync } from 'node:fs';
import { parseDevices } from '@rx-v4l2/testing';
import { thrown } from '../../../test-support/observe';
import { controlList, driverInfo, everything, formatList, pipeline, prefixed } from './dump-samples';

const samples = {
  formats: driverInfo('Cam') + controlList + formatList(),
  controls: controlList,
  topology: pipeline(),
  snapshot: readFileSync(`${__dirname}/fixtures/sensor-bench.v1.snapshot.json`, 'utf8'),
};
const plain = (text) => JSON.stringify(parseDevices(text));

const prefixes = {
  'a script': () => 'left camera | ',
  'an added file in a patch': () => '+',
  'a removed file in a patch': () => '-',
  'a quoted patch': () => '> + ',
  'a comment': () => ' * ',
  'line numbers': (row) => `${String(row + 1).padStart(6)}\t`,
  'a system log': (row) => `${row < 7 ? 'Jan 31' : 'Feb  1'} 23:59:${row % 60} host run.sh[${98 + row}]: `,
  'a log with levels': (row) => `2024-01-01T10:00:00.${row * 37}Z ${row % 3 ? 'INFO' : 'DEBUG'} - `,
  "the kernel's log": (row) => `[${(row * 1.5).toFixed(6).padStart(12)}] `,
};

describe.each(Object.entries(samples))('the %s sample', (_, text) => {
  it.each(Object.entries(prefixes))('is the same behind %s', (_name, prefixAt) => {
    expect(plain(`$ run.sh\n${prefixed(text, prefixAt)}\ndone\n`)).toBe(plain(text));
  });
});

it('reads dumps with different prefixes in one text', () => {
  const text = `${prefixed(pipeline(), () => '+')}\n${prefixed(formatList(), (row) => `${row}: `)}\n${controlList}`;
  expect(plain(text)).toBe(plain(pipeline() + formatList() + controlList));
});

it('keeps apart the nodes that a prefix names', () => {
  const text = `${prefixed(formatList(), () => '/dev/video0 | ')}\n${prefixed(controlList, () => '/dev/video2 | ')}`;
  expect(parseDevices(text).map(({ formats, controls }) => [formats?.length, controls?.length])).toEqual([
    [2, undefined],
    [undefined, 10],
  ]);
});

it.each([
  ['a diff of two dumps', formatList().replace(/.*64x48/, '-$&\n+\t\tSize: Discrete 64x64'), 8],
  ['a diff that only adds', `${formatList()}+Size: Discrete 8x8\n+Size: Discrete 4x4\n`, 11],
  ['a last line with a prefix of its own', `${formatList()}log: Interval: Discrete 1.000s (1.000 fps)\n`, 11],
  ['an ellipsis behind a prefix', prefixed(formatList().replace(/.*10.000.*/, '...'), () => 'log: '), 7],
  ['other output in the middle', prefixed(formatList().replace('\t[1]', 'oops\n$&'), () => 'log: '), 9],
])('refuses %s', (_, text, line) => {
  expect(thrown(() => parseDevices(text))).toMatchObject({ name: 'LoadError', line });
});

const neighbours = [
  'ioctl: VIDIOC_ENUM_FRAMESIZES\n\tSize: Discrete 8x8\n',
  'ioctl: VIDIOC_ENUM_FRAMEINTERVALS\n\tInterval: Discrete 1.000s (1.000 fps)\n',
  'ioctl: VIDIOC_ENUMSTD\n\tIndex       : 0\n\tID          : 0x1000\n\n\tIndex       : 1\n\tID          : 0x2000\n',
  '$ stat x\n  File: x\n  Size: 0\tBlocks: 0\n',
  `$ media-ctl -l '"cam":0 -> "bridge":0 [1]'\n$ media-ctl -V '"cam":0 [fmt:UYVY8_1X16/8x8]'\n`,
  'I expected Size: Discrete 8x8 to be there.\n\n[1]: https://example.org\n',
];

it.each(neighbours)('passes over %p, before a dump and after it', (other) => {
  for (const text of [formatList(), pipeline(), everything('Cam')])
    expect(plain(other + text + other)).toBe(plain(text));
});

it('keeps the header of a topology that a log printed as one message', () => {
  const dump = pipeline().replace('driver ', 'Media device information\n-----\ndriver ');
  expect(parseDevices(`10:00:00 INFO camera: ${dump}`)).toEqual(parseDevices(pipeline()));
});

it('does not take a sentence that begins with "Snippet" for a mark of lines left out', () => {
  expect(parseDevices(`${pipeline()}\nSnippet of my dmesg follows\n`)).toEqual(parseDevices(pipeline()));
});
