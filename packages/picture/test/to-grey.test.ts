import { toGrey, toRgba } from '@rx-v4l2/picture';
import { of } from 'rxjs';
import { last, one } from '../../../test-support/observe';
import { frameOf, noiseFrame, sensorWith } from '../../../test-support/pictures';
import { pack } from '../src/convert/pack';

const words = (code, samples, more) =>
  frameOf({ code, width: samples.length, height: 1 }, [new Uint8Array(Uint16Array.from(samples).buffer)], more);
const grey = (frame, options) => [...one(of(frame).pipe(toGrey(options))).data];

it("weighs the colours as BT.601 does, and keeps a grey camera's samples", () => {
  const colours = frameOf({ code: 'RGB3', width: 3, height: 1 }, [Uint8Array.of(255, 0, 0, 0, 255, 0, 0, 0, 255)]);
  expect(grey(colours)).toEqual([77, 149, 29]);
  const ramp = Uint8Array.from({ length: 256 }, (_, level) => level);
  expect(grey(frameOf({ code: 'GREY', width: 256, height: 1 }, [ramp]))).toEqual([...ramp]);
});

it('is the same without SIMD', () => {
  const frame = noiseFrame({ code: 'RGB3', width: 99, height: 45, padding: 0, seed: 1 });
  expect([...pack(one(of(frame).pipe(toRgba())).data, 1, undefined)]).toEqual(grey(frame));
});

describe('levels', () => {
  it.each([
    ['Y16 ', [7000, 8000, 8200, 9000, 60000], [8000, 9000]],
    ['Y10 ', [0, 100, 200, 600, 1023], [100, 600]],
    ['Z16 ', [0, 500, 1000, 3000, 9000], [500, 3000]],
  ])('are in the units of %s', (code, samples, levels) => {
    expect(grey(words(code, samples), { levels })).toEqual([0, 0, 51, 255, 255]);
  });

  it('take the place of developing', () => {
    const frame = words('Y10 ', [100, 200], { sensor: sensorWith({}) });
    expect(grey(frame, { levels: [100, 600] })).toEqual([0, 51]);
  });

  it('are found in spite of a dead and a hot pixel', () => {
    const samples = [0, 65535, ...Array.from({ length: 2000 }, (_, at) => 8000 + 100 * (at % 6))];
    expect(grey(words('Y16 ', samples), { levels: 'auto' }).slice(0, 8)).toEqual([0, 255, 0, 51, 102, 153, 204, 255]);
  });

  it('are found in the crop alone', () => {
    const crop = { left: 1, top: 0, width: 3, height: 1 };
    expect(grey(words('Y16 ', [0, 100, 120, 200, 9000]), { levels: 'auto', crop })).toEqual([0, 51, 255]);
  });

  it('are found for depth unasked, without what was not measured', () => {
    expect(grey(words('Z16 ', [0, 0, 1000, 1200, 2000]))).toEqual([0, 0, 0, 51, 255]);
  });

  it('leave a flat picture as bright as it was', () => {
    expect(grey(words('Y10 ', [512, 512]), { levels: 'auto' })).toEqual([128, 128]);
  });

  it('leave colour alone', () => {
    const frame = noiseFrame({ code: 'YUYV', width: 4, height: 1, padding: 0, seed: 1 });
    expect(grey(frame, { levels: [10, 20] })).toEqual(grey(frame));
  });

  it('are refused if they start above every sample', async () => {
    const pictures = of(words('Y10 ', [1])).pipe(toGrey({ levels: [7000, 9000] }));
    await expect(last(pictures)).rejects.toThrow("levels start at 7000, and the samples of 'Y10 ' end at 1023");
  });
});
