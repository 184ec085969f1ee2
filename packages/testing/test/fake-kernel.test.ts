import { withSubdev, withVideoNode } from '@rx-v4l2/core';
import { ioctls } from '@rx-v4l2/ioctl';
import { fakeKernel, fakeMedia, fakeSubdev, fakeVideoNode, ov5640, usbWebcam } from '@rx-v4l2/testing';
import { concat, VirtualTimeScheduler } from 'rxjs';
import { errorOf, like, marbles, now, one } from '../../../test-support/observe';
import { bench, link, rig } from '../../../test-support/rigs';

const hd = { code: 'UYVY8_1X16', width: 1280, height: 720 };

/** Talks to a fake without core, to see what the kernel would do to a careless caller. */
function raw(kernel, path) {
  let fd;
  kernel.open(path, (result) => (fd = result));
  return (name, fill = () => undefined) => {
    const view = ioctls[name].struct.create(kernel.abi);
    fill(view);
    return [kernel.ioctl(fd, ioctls[name].request(kernel.abi), view.bytes), view];
  };
}

describe('the kernel itself', () => {
  it('applies a TRY interval from a client without the capability', () => {
    const call = raw(fakeKernel([ov5640()]), '/dev/v4l-subdev0');
    call('VIDIOC_SUBDEV_S_FRAME_INTERVAL', (view) => Object.assign(view.interval, { numerator: 1, denominator: 15 }));
    expect(call('VIDIOC_SUBDEV_G_FRAME_INTERVAL', (view) => (view.which = 1))[1].interval.denominator).toBe(15);
  });

  it('answers for stream 0 to a client without the capability', () => {
    const [result, view] = raw(fakeKernel([bench()]), '/dev/v4l-subdev0')('VIDIOC_SUBDEV_G_FMT', (to) =>
      Object.assign(to, { pad: 2, stream: 9 }),
    );
    expect([result, view.stream]).toEqual([0, 0]);
  });

  it('claims capture for a metadata node in `capabilities` only', () => {
    const [, { capabilities, device_caps }] = raw(fakeKernel([usbWebcam()]), '/dev/video1')('VIDIOC_QUERYCAP');
    expect([capabilities & 1, device_caps & 1]).toEqual([1, 0]);
  });

  it('refuses a link set-up whose other flags differ', () => {
    const call = raw(fakeKernel([bench()]), '/dev/media0');
    const setUp = (flags) =>
      call('MEDIA_IOC_SETUP_LINK', (to) =>
        Object.assign(
          to,
          { flags },
          ...[
            [to.source, 3],
            [to.sink, 1],
          ].map(([end, entity]) => void (end.entity = entity)),
        ),
      )[0];
    expect([1, 3].map(setUp)).toEqual([-22, 0]);
  });

  it("says ENOTTY to another ABI's request number", () => {
    const kernel = fakeKernel([usbWebcam()], { abi: 'arm' });
    const confused = Object.assign(Object.create(kernel), { abi: 'x64', ioctl: kernel.ioctl.bind(kernel) });
    expect(errorOf(withVideoNode('/dev/video0', (video) => video.getFormat(), { kernel: confused })).code).toBe(
      'ENOTTY',
    );
  });
});

describe('a script', () => {
  it(
    'delays and fails the calls that it names, for as long as it says',
    marbles(({ expectObservable }) => {
      const { kernel, pad } = rig(ov5640());
      kernel.script({ name: 'VIDIOC_SUBDEV_S_FMT', which: 'active', latency: 3 });
      kernel.script({ name: 'VIDIOC_SUBDEV_S_FMT', skip: 2, times: 1, error: 'EBUSY' });
      const sets = pad((source) => concat(source.tryFormat(hd), source.setFormat(hd), source.setFormat(hd)));
      expectObservable(sets).toBe('a--a--#', { a: like(hd) }, like({ kind: 'busy' }));
      expectObservable(
        pad((source) => source.setFormat(hd)),
        '7ms ^',
      ).toBe('10ms (a|)', { a: like(hd) });
    }),
  );

  it('runs on any scheduler, and can be removed', () => {
    const scheduler = new VirtualTimeScheduler();
    const { kernel, pad } = rig(ov5640(), { scheduler });
    const remove = kernel.script({ name: 'open', latency: 250 });
    const times = [];
    pad(() => [1]).subscribe(() => times.push(scheduler.now()));
    scheduler.flush();
    remove();
    expect([times, now(pad(() => [1]))]).toEqual([[250], [1]]);
  });

  it.each([{ name: 'S_FMT' }, { error: 'EBUSSY' }, { latncy: 1 }])('refuses %j, which would do nothing', (rule) => {
    expect(() => fakeKernel().script(rule)).toThrow(/There is no|Unknown key/);
  });
});

it.each([
  [() => fakeVideoNode({ formats: [{ code: 'YUYV', size: ['640x480'] }] }), 'Unknown key "size" in node.formats[0]'],
  [() => fakeVideoNode({ formats: [{ code: 'YUYV', rates: 30 }] }), 'node.formats[0].rates must be an array'],
  [() => fakeVideoNode({ quirks: ['endless'] }), 'node.quirks[0] must be one of endless-lists,'],
  [() => fakeSubdev({}), 'subdev needs "pads"'],
  [() => fakeSubdev({ pads: [{ direction: 'input' }] }), 'subdev.pads[0].direction must be one of sink, source'],
  [() => fakeSubdev({ pads: [{ streams: { 1: { scale: true } } }] }), '"scale" in subdev.pads[0].streams[1]'],
  [() => fakeMedia({ entities: [], links: [{ from: {}, to: {} }] }), 'Unknown key "from" in media.links[0]'],
  [() => ov5640({ readonly: true }), 'Unknown key "readonly"'],
  [() => fakeKernel([], { stream: false }), 'Unknown key "stream" in options'],
  [() => fakeKernel([], { version: '6.6' }), 'options.version must be one of 6.12, 6.1; not 6.6'],
  [() => fakeKernel().script({ which: 'ACTIVE' }), 'rule.which must be one of active, try'],
])('refuses slip %#, which would be ignored', (declare, message) => {
  expect(declare).toThrow(message);
});

it('logs calls', () => {
  const { kernel, subdev } = rig(ov5640(), { version: '6.1' });
  now(subdev((sensor) => sensor.pad(0).tryFormat(hd)));
  expect([kernel.calls[2], kernel.calls.find(({ name }) => name.endsWith('S_FMT'))]).toEqual([
    { name: 'VIDIOC_SUBDEV_S_CLIENT_CAP', path: '/dev/v4l-subdev0', offloaded: false, error: 'ENOTTY' },
    { name: 'VIDIOC_SUBDEV_S_FMT', path: '/dev/v4l-subdev0', which: 'try', pad: 0, offloaded: false },
  ]);
});

it('shares no state between kernels made from one declaration', () => {
  const sensor = ov5640({ path: '/dev/cam' });
  now(withSubdev('/dev/cam', (one) => one.pad(0).setFormat(hd), { kernel: fakeKernel([sensor]) }));
  expect(one(withSubdev('/dev/cam', (other) => other.pad(0).getFormat(), { kernel: fakeKernel([sensor]) })).width).toBe(
    640,
  );
});

it.each([
  [{}, 'Expected a fake device'],
  [fakeVideoNode({ formats: [{ code: 'YUVY' }] }), 'Unknown code'],
  [fakeVideoNode({ formats: [{ code: 'YUYV', sizes: ['640*480'] }] }), "must look like '640x480'"],
  [fakeVideoNode({ path: '/dev/video0' }), 'Two fake nodes'],
  [
    fakeMedia({ entities: [fakeSubdev({ name: 'a', pads: [{}] })], links: [link('a', 0, 'b', 0)] }),
    '"b":0 to be a sink pad',
  ],
])('refuses bad declaration %#, and adds nothing of it', (device, message) => {
  const kernel = fakeKernel([fakeVideoNode({})]);
  expect(() => kernel.plug(device)).toThrow(message);
  expect(kernel.nodes()).toHaveLength(1);
});
