import { negotiate, withSubdev } from '@rx-v4l2/core';
import { fakeKernel, parseDevices } from '@rx-v4l2/testing';
import { errorOf, like, now, one, thrown } from '../../../test-support/observe';
import { rig } from '../../../test-support/rigs';
import { controlList, driverInfo, everything, formatList, pipeline } from './dump-samples';
import { wrap } from './manglings';

const load = (text) => rig(parseDevices(text)[0]);
const statesOf = (text) => now(load(text).video((video) => video.controlStates()));
const summary = (text) =>
  parseDevices(text).map(({ name, formats, controls }) => [name, formats?.[0].code, controls?.length]);

describe('controls', () => {
  it('have their ranges, values, flags and menus', () => {
    expect(statesOf(controlList)).toMatchObject([
      { id: 0x980900, key: 'brightness', type: 'integer', min: -10, max: 10, step: 2, value: -4, flags: ['slider'] },
      { type: 'boolean', min: 0, max: 1, default: 0, value: 1, flags: ['inactive', 'modify-layout'] },
      { type: 'menu', default: 1, value: 3, menu: [like({ index: 1 }), { index: 3, name: 'Auto (slow)' }] },
      { type: 'button', flags: ['write-only', 'execute-on-write'] },
      { type: 'string', max: 12, value: "it's on" },
      { type: 'bitmask', max: 0x800000ff, default: 0x80000001, value: 0x80000002 },
      { key: 'table', type: 'compound', max: 9 },
      { key: 'cell_size', type: 'compound', flags: ['read-only', 'has-payload'] },
      { type: 'integer-menu', value: 1, menu: [{ value: 1000 }, { value: 2000 }] },
      { type: 'integer64', max: '9223372036854775807', value: 5e9, flags: ['read-only'] },
    ]);
  });

  it.each([40, 56, 64, 72, 80])('are the same when wrapped at %i columns', (width) => {
    expect(parseDevices(wrap(width)(controlList))).toEqual(parseDevices(controlList));
  });

  it('can be set, a menu even if its choices were not printed', () => {
    const set = (text, value) => load(text).video((video) => video.setControl('power_line_frequency', value));
    const withoutMenus = controlList.replace(/^\t+\d: .*\n/gm, '');
    expect([one(set(controlList, '50 Hz')), one(set(withoutMenus, 2))]).toEqual([1, 2]);
    expect(errorOf(set(controlList, 2)).code).toBe('EINVAL');
  });

  it('of the old style get ids that no standard control has', () => {
    const old = 'gain (int)  : min=0 max=7 step=1 default=1 value=2 flags=inactive slider\nclock (int64): value=9\n';
    expect(statesOf(old)).toMatchObject([
      { id: 0x08000000, key: 'gain', value: 2, flags: ['inactive', 'slider'] },
      { id: 0x08000001, key: 'clock', value: 9 },
    ]);
  });

  it.each([
    ['a cut line', controlList.slice(0, controlList.indexOf(' default=0')), 'no "default="'],
    ['a cut flag', controlList.slice(0, -4), 'incomplete'],
    ['a cut type', controlList.slice(0, controlList.indexOf('ool)')), 'cut short'],
    ['an ellipsis', controlList.replace(/.*horizontal_flip.*/, '...'), 'abridged'],
    ['an ellipsis under a heading', controlList.replace(/.*brightness.*/, '...'), 'abridged'],
    ['a damaged line', controlList.replace('(bool)   :', '(bool'), 'damaged'],
    ['a choice outside its menu', controlList.replace('3: Auto', '4: Auto'), 'does not fit the menu'],
    ['other output inside a menu', controlList.replace('50 Hz', '50 Hz\noops'), 'does not follow on'],
    ['a number over 64 bits', controlList.replace('5807', '5808'), 'too large'],
  ])('are refused with %s, and beside a whole dump are left out with a warning', (_, text, message) => {
    expect(thrown(() => parseDevices(text))).toMatchObject({
      name: 'LoadError',
      message: expect.stringContaining(message),
    });
    const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
    for (const whole of [formatList(), pipeline()]) {
      for (const both of [`${text}\n${whole}`, `${whole}\n${text}`]) {
        expect(parseDevices(both)).toEqual(parseDevices(whole));
        expect(warn.mock.calls.splice(0)).toEqual([[expect.stringMatching(/without its controls.*line \d+/)]]);
      }
    }
    warn.mockRestore();
  });

  it('of a sub-device go to its entity in a topology, and otherwise make a sub-device', () => {
    const listing = `$ v4l2-ctl -d /dev/v4l-subdev0 -L\n${controlList}`;
    expect(parseDevices(pipeline() + listing)).toHaveLength(1);
    for (const text of [pipeline() + listing, listing]) {
      const kernel = fakeKernel(parseDevices(text));
      expect(one(withSubdev('/dev/v4l-subdev0', (subdev) => subdev.getControl('brightness'), { kernel }))).toBe(-4);
    }
  });
});

describe('runs of v4l2-ctl', () => {
  it.each([
    ['a list and `--all`', formatList() + everything('Cam')],
    ['`--all` and a list', everything('Cam') + formatList()],
    [
      'commands',
      `$ v4l2-ctl -d2 --list-formats-ext\n${formatList()}$ v4l2-ctl --all -d /dev/video2\n${everything('Cam')}`,
    ],
    ['controls twice', `${formatList()}${controlList}${everything('Cam')}`],
  ])('about one node give one device: %s', (_, text) => {
    expect(summary(text)).toEqual([['Cam', 'YUYV', 10]]);
  });

  it('about several nodes give each its own name and controls', () => {
    const text = [
      driverInfo('Left') + formatList('UYVY'),
      `${driverInfo('Left', { caps: '0x04a00000', entity: 2 })}ioctl: VIDIOC_ENUM_FMT\n\tType: Video Capture\n`,
      driverInfo('Right') + controlList + formatList('NV12'),
    ].join('');
    expect(summary(text)).toEqual([
      ['Left', 'UYVY', undefined],
      ['Right', 'NV12', 10],
    ]);
  });

  it('are matched by the device that the command names', () => {
    const lists = `$ v4l2-ctl --list-formats-ext\n${formatList()}$ v4l2-ctl -d 1 --list-formats-ext\n${formatList('NV12')}`;
    expect(summary(`${lists}$ v4l2-ctl --device=/dev/video0 -L\n${controlList}`)).toEqual([
      ['', 'YUYV', 10],
      ['', 'NV12', undefined],
    ]);
  });
});

it("gives a codec's two lists to the two queues of one node", () => {
  const lists = formatList('NV12', 'Video Capture Multiplanar') + formatList('H264', 'Video Output Multiplanar');
  const text = driverInfo('Decoder', { caps: '0x04204000' }) + lists;
  expect(summary(text)).toEqual([['Decoder', 'NV12', undefined]]);
  const { video } = load(text);
  expect(one(video((node) => node.info()))).toMatchObject({ role: 'memory-to-memory', multiPlanar: true });
  const codes = (queue) => now(video((node) => node.modes(), { queue })).map(({ code, size }) => code + size.width);
  expect([codes('capture'), codes('output')]).toEqual([
    ['NV12320', 'NV12320', 'GREY64'],
    ['H264320', 'H264320', 'GREY64'],
  ]);
  expect(one(video((node) => negotiate(node, { code: 'H264' }), { queue: 'output' })).code).toBe('H264');
});

describe('formats beside a topology', () => {
  const kinds = (text) => parseDevices(text).map(({ type }) => type);
  const nodeIn = (text) => parseDevices(text)[0].entities.at(-1);
  const run = (device) => `$ v4l2-ctl -d ${device} --list-formats-ext\n`;

  it.each([
    ['its path', run('/dev/video0') + formatList() + pipeline()],
    [
      "its entity's id and its device's bus",
      driverInfo('Card', { entity: 3 }) + formatList() + pipeline().replace('\nmodel', '\nbus info usb-1.2\nmodel'),
    ],
  ])('go to the node that the text names by %s', (_, text) => {
    expect(kinds(text)).toEqual(['media']);
    expect(nodeIn(text)).toMatchObject({ name: 'out', path: '/dev/video0', formats: [{ code: 'YUYV' }, {}] });
  });

  it.each([
    ['another node', run('/dev/video7') + formatList()],
    ['no node', formatList()],
    ['the same id on another bus', driverInfo('Card', { entity: 3 }) + formatList()],
    ['a node of another kind', run('/dev/video0') + formatList('YUYV', 'Video Output')],
  ])('stay a device of their own if the text names %s', (_, text) => {
    expect(kinds(text + pipeline())).toEqual(['media', 'video']);
    expect(nodeIn(text + pipeline()).formats).toBeUndefined();
  });
});

it('says what to add to a whole --all that has no controls', () => {
  const text = everything('Card').replace(controlList, '');
  expect(() => parseDevices(text)).toThrow(/lists no formats, controls or topology.*--list-formats-ext.*media-ctl -p/);
});
