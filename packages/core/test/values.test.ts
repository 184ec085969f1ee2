import { describeFormat, toFrameRate } from '@rx-v4l2/core';
import { per } from '../../../test-support/observe';

it('describeFormat refuses a mode, and says how to get a format', () => {
  expect(describeFormat({ code: 'YUYV', width: 64, height: 48, interval: per(30) })).toBe('YUYV 64x48 at 30 fps');
  for (const wrong of [undefined, { code: 'YUYV', size: { type: 'discrete', width: 64, height: 48 } }])
    expect(() => describeFormat(wrong)).toThrow(/from matching\(\)/);
});

it('toFrameRate refuses a range of intervals', () => {
  expect(toFrameRate({ type: 'discrete', ...per(30) })).toBe(30);
  for (const wrong of [undefined, { type: 'continuous', min: per(60), max: per(1), step: per(1) }])
    expect(() => toFrameRate(wrong)).toThrow(/its min or its max/);
});
