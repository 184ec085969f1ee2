import './support/runner';
import { readFileSync } from 'node:fs';
import { withVideoNode } from '@rx-v4l2/core';
import { linuxKernel } from '@rx-v4l2/ioctl';
import { concatMap, first, ignoreElements, merge, tap } from 'rxjs';
import { failure, last } from '../../test-support/observe';
import { displayContract, loopbackContract } from '../../test-support/output-contract';
import { bind, descriptors, mappings, modprobe, nodeNamed, v4l2ctl } from './support/guest';

const SD = { width: 720, height: 576 };

function* forEver(frame) {
  for (;;) yield frame;
}

// The multi-planar one is in the contract of every other profile.
describe("the contract, on vivid's single-planar output", () =>
  displayContract(linuxKernel, () => nodeNamed('vivid-000-vid-out'), { multiPlanar: false }));

describe('the contract, on v4l2loopback', () => {
  beforeAll(() => modprobe('v4l2loopback', 'devices=2', 'card_label=exclusive,plain', 'exclusive_caps=1,0'));
  describe.each(['exclusive', 'plain'])('%s', (name) =>
    loopbackContract(linuxKernel, () => nodeNamed(name), { exclusiveCaps: name === 'exclusive' }),
  );
  it('leaves neither device open', () => expect(readFileSync('/sys/module/v4l2loopback/refcnt', 'utf8')).toBe('0\n'));
});

it.each([
  ['vivid-000', 'YUYV', [1440]],
  ['vivid-001', 'YM12', [720, 360, 360]],
])('%s shows the very bytes that were written, in %s with longer lines', async (device, code, strides) => {
  const [output, input] = ['out', 'cap'].map((side) => nodeNamed(`${device}-vid-${side}`));
  // This joins the S-Video output to the S-Video input, which is number 2.
  const menu = v4l2ctl(input, '-L').split('s_video_');
  const control = menu.find((text) => text.startsWith(`${device.slice(-3)}_0_is_connected_to`));
  const item = new RegExp(`(\\d+): Output S-Video ${device.slice(-3)}-0`).exec(control)[1];
  v4l2ctl(input, '-i', '2', '-c', 'osd_text_mode=2', '-c', `s_video_${control.split(' ')[0]}=${item}`);
  for (const path of [input, output]) v4l2ctl(path, '-s', 'pal');
  const shape = { code, ...SD, field: 'interlaced' };
  const planes = strides.map((stride, plane) =>
    Buffer.alloc(stride * (plane === 0 ? SD.height : SD.height / 2), `plane ${plane} of the picture, `),
  );
  const frame = { planes, format: { ...shape, planes: strides.map((bytesPerLine) => ({ bytesPerLine })) } };
  const padded = strides.map((stride, plane) => ({ bytesPerLine: stride + (plane === 0 ? 64 : 32), sizeImage: 0 }));

  const writing = withVideoNode(output, (video) =>
    video.setFormat({ ...shape, planes: padded }).pipe(
      tap((format) => expect(format.planes[0].bytesPerLine).toBe(strides[0] + 64)),
      concatMap(() => video.write(forEver(frame))),
    ),
  );
  const reading = withVideoNode(input, (video) => video.setFormat(shape).pipe(concatMap(() => video.frames())));
  // Until the output has started, the input shows noise.
  const seen = await last(
    merge(writing.pipe(ignoreElements()), reading).pipe(
      first((one, index) => one.planes[0].includes('plane 0 of') || index === 100),
    ),
  );
  expect(seen.planes.map((bytes, plane) => bytes.equals(planes[plane]))).toEqual(strides.map(() => true));
});

it('ends with disconnected when the output is unplugged, and leaves nothing open', async () => {
  const writing = (path) =>
    withVideoNode(path, (video) =>
      video
        .setFormat({ code: 'YUYV', ...SD })
        .pipe(concatMap(({ planes }) => video.write(forEver(new Uint8Array(planes[0].sizeImage))))),
    );
  const path = nodeNamed('vivid-000-vid-out');
  await last(withVideoNode(path, (video) => video.getFormat()));
  const before = descriptors();
  const error = await failure(writing(path).pipe(tap(({ sequence }) => sequence === 6 && bind('vivid', 'unbind'))));
  bind('vivid', 'bind');
  expect(error).toMatchObject({ kind: 'disconnected', path });
  expect(descriptors()).toBeLessThanOrEqual(before);
  expect(mappings()).toBe(0);
});
