import { withVideoNode } from '@rx-v4l2/core';
import { fakeVideoNode, imx219, uvcWebcam, vimc } from '@rx-v4l2/testing';
import { last } from '../../../test-support/observe';
import { controlList } from '../../testing/test/dump-samples';
import { cli, json, on } from './support';

const values = async (args, machine) => (await json(`controls ${args} --json`, machine)).map(({ value }) => value);

it('shows the values, what they take and why one is locked', async () => {
  expect((await cli('controls brightness auto_exposure exposure_time_absolute', on(uvcWebcam()))).out)
    .toMatchInlineSnapshot(`
   "CONTROL                 VALUE                       TAKES
   brightness              0                           -64 to 64, usually 0
   auto_exposure           3 (Aperture Priority Mode)  one of these, usually 3:
                                                         1 (Manual Mode)
                                                         3 (Aperture Priority Mode)
   exposure_time_absolute  156 [inactive]              1 to 5000, usually 156
   "
  `);
});

it('sets numbers, switches and menu items in one go, and says what the driver changed', async () => {
  const machine = on(uvcWebcam());
  const words = [
    'exposure_time_absolute=0x12c,brightness=999',
    'Auto Exposure=manual mode',
    'white_balance_automatic=off',
  ];
  expect(await cli(['controls', '0', ...words], machine)).toMatchObject({
    status: 0,
    err: 'brightness: the driver made 64 of 999.\n',
  });
  expect(await values('-d 0 brightness white_balance_automatic auto_exposure exposure_time_absolute', machine)).toEqual(
    [64, 0, 1, 300],
  );
});

it.each([
  ['brightnes=1', 'Did you mean brightness?'],
  ['exposure_auto=1', 'Did you mean auto_exposure'],
  ['white_balance_automatic=maybe', 'takes on or off'],
  ['contrast=high', 'takes a whole number, not "high"'],
  ['contrast=', 'takes a whole number, not ""'],
  ['auto_exposure=sometimes', 'Manual Mode'],
])('refuses %s, and sets nothing', async (word, message) => {
  const machine = on(uvcWebcam());
  const { status, out, err } = await cli(`controls brightness=9 ${word}`, machine);
  expect([status, out, err]).toEqual([2, '', expect.stringContaining(message)]);
  expect(await values('brightness', machine)).toEqual([0]);
});

it.each([
  ['0x981900=3', [0, 3]],
  ['0x980913=4', [4, 0]],
  ['0x981900=3,0x980913=4', [4, 3]],
  ['gain=5 0x981900=6', [5, 6]],
])('%s sets the control with that number, though another has the same name', async (words, expected) => {
  const controls = [0x980913, 0x981900].map((id) => ({ id, name: 'Gain', value: 0, max: 9 }));
  const machine = on(fakeVideoNode({ formats: [{ code: 'YUYV', sizes: ['640x480'] }], controls }));
  expect(await cli(`controls ${words}`, machine)).toMatchObject({ status: 0, err: '' });
  expect(await values('0', machine)).toEqual(expected);
  expect(await values('0 0x981900', machine)).toEqual([expected[1]]);
});

it('shows several that have commas between', async () => {
  expect(await values('brightness,auto_exposure', on(uvcWebcam()))).toEqual([0, 3]);
});

it("reaches a board's sensor, a lone sub-device, a codec and a dump", async () => {
  const codec = fakeVideoNode({
    role: 'memory-to-memory',
    controls: [{ id: 0x9909cf, name: 'Bit\x1b[2Jrate', value: 7, max: 9 }],
  });
  expect((await cli('controls', on(vimc()))).out).toContain('test_pattern');
  expect((await cli('controls /dev/v4l-subdev0', on(imx219()))).out).toContain('vertical_blanking');
  expect(await values('0', on(codec))).toEqual([7]);
  expect((await cli('controls -', { input: controlList })).out).toContain('brightness');
});

it('watches the controls that were named', async () => {
  const [machine, reader, lines] = [on(uvcWebcam()), new AbortController(), []];
  const change = () =>
    last(withVideoNode('/dev/video0', (video) => video.setControls({ contrast: 3, power_line_frequency: 2 }), machine));
  const out = (text) => (lines.push(text) === 1 ? setTimeout(change) : setTimeout(() => reader.abort()));
  expect(
    (await cli('controls power_line_frequency --watch', { ...machine, out, readerLeft: reader.signal })).status,
  ).toBe(0);
  expect([lines.slice(1), machine.kernel.descriptors]).toEqual([['power_line_frequency=2 (60 Hz)\n'], 0]);
});
