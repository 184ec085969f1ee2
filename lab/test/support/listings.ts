// The SDK's enumerations against those of v4l2-ctl, an independent reader of the same drivers.
import { withSubdev, withVideoNode } from '@rx-v4l2/core';
import { all } from '../../../test-support/observe';
import { nodeNamed, run, v4l2ctl } from './guest';

/** C's printf rounds an exact tie to even. */
const fixed = (value) =>
  (Number.isInteger(value * 16) && (value * 1000) % 2 === 0.5 ? value - 0.0001 : value).toFixed(3);
const interval = ({ numerator, denominator }) =>
  `${fixed(numerator / denominator)}s (${fixed(denominator / numerator)} fps)`;
const matches = (text, pattern) => [...text.matchAll(pattern)].map(([, found]) => found);
const unlessUnsupported = (list) =>
  all(list).catch((error) => (error.kind === 'unsupported' ? [] : Promise.reject(error)));

function sizeLine(size) {
  if (size.type === 'discrete') return `Size: Discrete ${size.width}x${size.height}`;
  const span = `${size.minWidth}x${size.minHeight} - ${size.maxWidth}x${size.maxHeight}`;
  return size.type === 'continuous'
    ? `Size: Continuous ${span}`
    : `Size: Stepwise ${span} with step ${size.stepWidth}/${size.stepHeight}`;
}

export async function expectSameListing(path, option = '--list-formats-ext') {
  const lines = [];
  await all(
    withVideoNode(path, async (video) => {
      for (const { code, description } of await all(video.codes())) {
        lines.push(`'${code}' (${description}`);
        for (const size of await unlessUnsupported(video.frameSizes(code))) {
          lines.push(sizeLine(size));
          for (const one of size.type === 'discrete' ? await all(video.frameIntervals({ code, ...size })) : [])
            lines.push(`Interval: Discrete ${interval(one)}`);
        }
      }
    }),
  );
  const printed = matches(v4l2ctl(path, option), /^\s*(?:\[\d+\]: )?((?:'|Size|Interval).*)$/gm);
  expect(lines.length).toBeGreaterThan(20);
  expect(lines).toEqual(
    printed.map((line) => (line.startsWith("'") ? line.replace(/(, (csc-|compressed).*)?\)$/, '') : line)),
  );
}

export function expectSamePadListing(name, index) {
  const path = nodeNamed(name);
  // v4l2-ctl says that a list is not supported by failing.
  const printed = (script) =>
    run('sh', '-c', `${script.map((option) => `v4l2-ctl -d ${path} --list-subdev-${option}`).join(';')}; true`);
  return all(
    withSubdev(path, async (subdev) => {
      const pad = subdev.pad(index);
      const listing = printed([`mbus-codes ${index}`]);
      const codes = matches(listing, /(0x\w+):/g);
      expect((await all(pad.codes())).map(({ code }) => code)).toEqual(matches(listing, /MEDIA_BUS_FMT_(\w+)/g));

      const sizes = [];
      for (const code of codes) sizes.push(...(await all(pad.frameSizes(code))).map((size) => ({ code, ...size })));
      const spans = sizes.map(
        ({ width, height, minWidth = width, maxWidth = width, minHeight = height, maxHeight = height }) =>
          `${minWidth}x${minHeight} - ${maxWidth}x${maxHeight}`,
      );
      expect(spans.length).toBeGreaterThanOrEqual(codes.length);
      const lines = matches(printed(codes.map((code) => `framesizes pad=${index},code=${code}`)), /Size Range: (.*)/g);
      // v4l2-ctl asks about the TRY state, where a driver with an empty TRY crop has sizes of 0x0.
      expect(spans).toEqual(lines.map((line) => (line === '0x0 - 0x0' ? expect.not.stringMatching(/^0x/) : line)));

      const discrete = sizes.filter(({ type }) => type === 'discrete');
      const intervals = [];
      for (const size of discrete) intervals.push(...(await unlessUnsupported(pad.frameIntervals(size))).map(interval));
      const asked = discrete.map(
        ({ code, width, height }) => `frameintervals pad=${index},code=${code},width=${width},height=${height}`,
      );
      expect(intervals).toEqual(asked.length ? matches(printed(asked), /Interval: (.*)/g) : []);
    }),
  );
}
