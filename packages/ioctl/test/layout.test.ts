import { ioctls, readBusFormat, readNodeFormat, structs, writeBusFormat, writeNodeFormat } from '@rx-v4l2/ioctl';

const abis = ['x64', 'arm64', 'arm', 'ia32'];

describe('request numbers', () => {
  it('follow the size of v4l2_format, and are never negative', () => {
    expect(abis.map((abi) => ioctls.VIDIOC_S_FMT.struct.size(abi))).toEqual([208, 208, 204, 204]);
    expect(abis.map((abi) => ioctls.VIDIOC_S_FMT.request(abi))).toEqual([
      0xc0d05605, 0xc0d05605, 0xc0cc5605, 0xc0cc5605,
    ]);
  });

  it('follow the alignment of 64-bit members, which differs between the 32-bit ABIs', () => {
    expect(abis.map((abi) => ioctls.VIDIOC_DQEVENT.struct.size(abi))).toEqual([136, 136, 128, 120]);
  });

  it.each([
    ['VIDIOC_SUBDEV_ENUM_FRAME_SIZE', 0xc040564a],
    ['VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL', 0xc040564b],
    ['VIDIOC_SUBDEV_G_FMT', 0xc0585604],
    ['VIDIOC_SUBDEV_S_FMT', 0xc0585605],
    ['VIDIOC_ENUM_FRAMESIZES', 0xc02c564a],
  ])('%s is the same everywhere', (name, request) => {
    expect(abis.map((abi) => ioctls[name].request(abi))).toEqual(abis.map(() => request));
  });

  it.each(abis)('are all different on %s', (abi) => {
    expect(new Set(Object.values(ioctls).map((ioctl) => ioctl.request(abi))).size).toBe(Object.keys(ioctls).length);
  });
});

describe('a struct view', () => {
  it('puts a distinct value in each field at its own place', () => {
    const view = ioctls.VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL.struct.create('arm');
    Object.assign(view, { index: 1, pad: 2, code: 3, width: 4, height: 5, which: 8, stream: 0xffffffff });
    Object.assign(view.interval, { numerator: 6, denominator: 7 });
    expect([...new Uint32Array(view.bytes.buffer)]).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 0xffffffff, 0, 0, 0, 0, 0, 0, 0]);
  });

  it.each([-1, 1.5, 2 ** 32, NaN, '3', undefined])('refuses %p instead of truncating it', (value) => {
    const view = ioctls.VIDIOC_SUBDEV_G_FMT.struct.create('x64');
    expect(() => (view.pad = value)).toThrow(/v4l2_subdev_format.pad is a u32/);
  });

  it('holds 64-bit values in packed structs, and finds elements of an array', () => {
    const bytes = new Uint8Array(40);
    const second = structs.v4l2_ext_control.view('x64', bytes, 1);
    second.value64 = -(2n ** 63n);
    expect([bytes[39], second.value64, second.ptr]).toEqual([0x80, -(2n ** 63n), 32]);
    expect(() => (second.value64 = 2n ** 63n)).toThrow(RangeError);
  });

  it('reads a name that has no NUL, or is cut inside a character', () => {
    const view = ioctls.VIDIOC_QUERYCAP.struct.create('x64');
    view.bytes.fill(0x41, 0, 17);
    expect(view.driver).toBe('A'.repeat(16));
    view.card = `${'x'.repeat(30)}é`;
    expect(view.card).toBe('x'.repeat(30));
  });
});

describe('formats', () => {
  const picture = {
    width: 11,
    height: 12,
    field: 'top',
    colorspace: 'bt2020',
    transferFunction: 'smpte2084',
    ycbcrEncoding: 'xv601',
    quantization: 'full-range',
  };

  it('round-trip on a pad, unknown numbers included', () => {
    const { format } = ioctls.VIDIOC_SUBDEV_S_FMT.struct.create('x64');
    writeBusFormat(format, { ...picture, code: '0x9999', colorspace: '0x0063' });
    expect(readBusFormat(format)).toEqual({ ...picture, code: '0x9999', colorspace: '0x0063' });
    expect([format.field, format.xfer_func, format.ycbcr_enc, format.quantization]).toEqual([2, 7, 3, 1]);
  });

  it.each(abis)('round-trip on both kinds of node, on %s', (abi) => {
    const planes = [
      { bytesPerLine: 21, sizeImage: 22 },
      { bytesPerLine: 23, sizeImage: 24 },
    ];
    for (const [type, count] of [
      [1, 1],
      [9, 2],
    ]) {
      const view = Object.assign(ioctls.VIDIOC_S_FMT.struct.create(abi), { type });
      const format = { ...picture, code: 'NM12', planes: planes.slice(0, count) };
      writeNodeFormat(view, format);
      expect(readNodeFormat(view)).toEqual(format);
    }
  });

  it('refuse a second plane on a single-planar node, and a misspelt name', () => {
    const view = Object.assign(ioctls.VIDIOC_S_FMT.struct.create('x64'), { type: 1 });
    expect(() => writeNodeFormat(view, { ...picture, code: 'NM12', planes: [{}, {}] })).toThrow('at most 1 planes');
    expect(() => writeNodeFormat(view, { ...picture, code: 'NV12', field: 'progressive' })).toThrow(
      /Unknown field "progressive". Use one of: any, none/,
    );
  });
});
