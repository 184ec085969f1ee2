import { negotiate } from '@rx-v4l2/core';
import { fakeSubdev, imx219, ov5640 } from '@rx-v4l2/testing';
import { bent } from '../../../../test-support/bent-kernel';
import { errorOf, one, per } from '../../../../test-support/observe';
import { rig, route } from '../../../../test-support/rigs';

describe('a media device', () => {
  it('reads a routing table longer than its first guess', () => {
    const routes = Array.from({ length: 40 }, (_, stream) => route(0, stream, 1, stream));
    expect(
      one(rig(fakeSubdev({ pads: [{ direction: 'sink' }, {}], routes })).subdev((router) => router.getRoutes())),
    ).toEqual(routes);
  });
});

describe('a scope', () => {
  it('opens a sub-device of a kernel that has no QUERYCAP for it', () => {
    const { kernel, pad } = rig(ov5640(), { version: '6.1' });
    kernel.script({ name: 'VIDIOC_SUBDEV_QUERYCAP', error: 'ENOTTY' });
    expect(one(pad((source) => source.getFormat())).width).toBe(640);
  });
});

describe('calls', () => {
  it('never carry a TRY interval to a kernel that would apply it', () => {
    const { pad, calls } = rig(ov5640(), { version: '6.1' });
    expect(errorOf(pad((source) => source.setFrameInterval(per(15), { which: 'try' })))).toMatchObject({
      kind: 'unsupported',
    });
    expect(calls('VIDIOC_SUBDEV_S_FRAME_INTERVAL')).toEqual([]);
  });
});

describe("on a vendor's kernel", () => {
  it('a sub-device opens although unknown requests give EINVAL', () => {
    const { kernel, pad } = rig(imx219());
    for (const name of ['VIDIOC_SUBDEV_QUERYCAP', 'VIDIOC_SUBDEV_S_CLIENT_CAP'])
      kernel.script({ name, error: 'EINVAL' });
    expect(one(pad((source) => negotiate(source, { width: 640 }))).width).toBe(640);
  });
});

it('an empty TRY crop is filled before the first trial', () => {
  const crop = { left: 0, top: 0, width: 64, height: 48 };
  const format = { code: 'Y8_1X8', width: 64, height: 48 };
  const { kernel: fake, pad } = rig(fakeSubdev({ pads: [{ format, crops: true, selections: { crop } }] }));
  const seen = [];
  const kernel = bent(fake, (name, { which, r }) => {
    if (which === 0 && name === 'VIDIOC_SUBDEV_G_SELECTION') r.width = r.height = 0;
    if (which === 0 && /_S_(FMT|SELECTION)/.test(name)) seen.push(r?.width ?? name);
  });
  one(pad((source) => source.tryFormat(format), { kernel }));
  expect(seen).toEqual([64, 'VIDIOC_SUBDEV_S_FMT']);
});
