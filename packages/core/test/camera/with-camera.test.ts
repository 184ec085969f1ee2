import { withCamera } from '@rx-v4l2/core';
import { fakeKernel, fakeSubdev, fakeVideoNode, uvcWebcam, vimc } from '@rx-v4l2/testing';
import { EMPTY, merge, switchMap, take } from 'rxjs';
import { errorOf, exactly, last, now, one, span } from '../../../../test-support/observe';
import { block, capture, chain, sensor } from '../../../../test-support/rigs';
import { boardKernel, firstFormat } from './support';

const on = (kernel, use, device) => withCamera(device, use, { kernel });
const sizesOf = (kernel, device) => one(on(kernel, (camera) => camera.sizes(), device));
const shown = (sizes) => sizes.map(({ width, height }) => `${width}x${height}`);

describe('sizes', () => {
  it('has one row for each size of a webcam, as plain data', () => {
    const sizes = sizesOf(fakeKernel([uvcWebcam()]));
    expect([sizes.length, JSON.parse(JSON.stringify(sizes))]).toEqual([6, sizes]);
    expect(sizes[0]).toEqual({
      width: 1920,
      height: 1080,
      frameRates: [30, 20, 15, 10, 7.5, 5],
      formats: [
        { code: 'YUYV', frameRates: [5] },
        { code: 'MJPG', frameRates: [30, 20, 15, 10, 7.5, 5] },
      ],
    });
  });

  it('has the top of a range, and the common sizes that the driver takes', () => {
    const kernel = fakeKernel([fakeVideoNode({ formats: [{ code: 'YUYV', sizes: [span(16, 1296, 16)] }] })]);
    expect(shown(sizesOf(kernel))).toEqual(['1296x1296', '1280x720', '640x480', '320x240']);
  });

  it("has only a sensor's own sizes where nothing can scale, and no rate that is not known", () => {
    const sizes = sizesOf(boardKernel('rpi4'));
    expect(shown(sizes)).toEqual(['3280x2464', '1920x1080', '1640x1232', '640x480']);
    expect(sizes.flatMap(({ frameRates }) => frameRates)).toEqual([]);
  });

  it.each([
    ['rk3399', 'imx219'],
    ['imx8mp', 'ov5640'],
    ['rpi4-hdmi', 'tc358743'],
  ])('promises on %s only what can be had', async (board, device) => {
    const kernel = boardKernel(board);
    const sizes = sizesOf(kernel, device);
    expect(shown(sizes)).toContain('1280x720');
    for (const {
      width,
      height,
      formats,
      frameRates: [rate],
    } of sizes) {
      const request = { device, ...exactly(width, height), frameRate: rate && { exact: rate } };
      expect(await firstFormat(kernel, request)).toContain(`${formats[0].code} ${width}x${height}`);
    }
  });
});

describe('controls', () => {
  const control = (id, name, more) => ({ id, name, min: 0, max: 9, value: 1, ...more });
  function board() {
    const { entities, ...media } = chain(
      { ...sensor('sensor', '64x48'), function: 'cam-sensor', controls: [control(0x980911, 'Exposure')] },
      block(
        'isp',
        {},
        {},
        { controls: [control(0x980900, 'Brightness'), control(0x980911, 'Exposure', { value: 5 })] },
      ),
      capture('out', { controls: [control(0x980929, 'Alpha')] }),
    );
    const lens = fakeSubdev({ name: 'lens', function: 'lens', pads: [], controls: [control(0x9a090a, 'Focus')] });
    return fakeKernel([{ ...media, entities: [...entities, lens] }]);
  }
  const values = (kernel) =>
    now(on(kernel, (camera) => camera.controlStates())).map(({ key, value }) => `${key} ${value}`);

  it('come from the sensor, its lens and the blocks after it, each once', () => {
    const kernel = board();
    expect(one(on(kernel, (camera) => camera.setControls({ focus: 3, brightness: 99 })))).toEqual({
      focus: 3,
      brightness: 9,
    });
    expect(values(kernel)).toEqual(['exposure 1', 'focus 3', 'brightness 9', 'alpha 1']);
    expect(errorOf(on(kernel, (camera) => camera.getControl('focos'))).message).toMatch(/Did you mean focus/);
  });

  it('are set all or nothing, across nodes', () => {
    const kernel = board();
    const before = values(kernel);
    kernel.script({ name: 'VIDIOC_S_EXT_CTRLS', path: '/dev/video0', error: 'EIO' });
    expect(errorOf(on(kernel, (camera) => camera.setControls({ exposure: 4, brightness: 4, alpha: 4 }))).code).toBe(
      'EIO',
    );
    expect(values(kernel)).toEqual(before);
  });

  it('are heard to change', async () => {
    const change = on(board(), (camera) =>
      merge(camera.controlChanges(), camera.setControl('brightness', 7).pipe(switchMap(() => EMPTY))).pipe(take(1)),
    );
    expect(await last(change)).toMatchObject({ control: { key: 'brightness' }, value: 7 });
  });
});

it('has the graph of a camera that is in one', () => {
  const graphs = (device) => now(on(fakeKernel([device]), (camera) => camera.topology()));
  expect(graphs(vimc())[0].entities.map(({ name }) => name)).toContain('Scaler');
  expect(graphs(fakeVideoNode({ formats: [{ code: 'YUYV' }] }))).toEqual([]);
});
