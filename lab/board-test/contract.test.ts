// The contract suite, frames and events, through the ARM builds of Node and koffi and the ARM layouts of the structs.
import './support/runner';
import { execFileSync } from 'node:child_process';
import { devices, negotiate, withVideoNode } from '@rx-v4l2/core';
import { linuxKernel } from '@rx-v4l2/ioctl';
import { readableFormats } from '@rx-v4l2/picture';
import { concatMap, first, take } from 'rxjs';
import { contract, profiles } from '../../test-support/contract';
import { digitalVideo } from '../../test-support/digital-video';
import { all, exactly, last } from '../../test-support/observe';
import { expectSimdAgrees } from '../../test-support/pictures';
import { sample } from '../test/support/sweep';

const pathOf = async (name) => (await last(devices().pipe(first((device) => device.name === name)))).path;

describe(`the contract, on ${process.arch}`, () => {
  it('runs on the ABI that was asked for', () => expect(linuxKernel.abi).toBe(process.env.LAB_ABI));
  contract(linuxKernel, profiles[process.env.LAB_PROFILE ?? 'board']);
});

for (const name of ['vivid-000-vid-cap', 'vivid-001-vid-cap']) {
  describe(name, () => {
    const video = async (use) => withVideoNode(await pathOf(name), use);

    it('gives frames in order, with their pixels and the time of the monotonic clock', async () => {
      const wishes = { code: { exact: 'RGB3' }, ...exactly(320, 180), frameRate: 10 };
      const frames = await all(
        await video((node) =>
          negotiate(node, wishes).pipe(
            concatMap(() => node.frames()),
            take(4),
          ),
        ),
      );
      const now = Number(process.hrtime.bigint()) / 1e6;
      expect(frames.map(({ planes }) => planes.map(({ length }) => length))).toEqual(Array(4).fill([320 * 180 * 3]));
      expect(frames.map(({ sequence }) => sequence)).toEqual(
        frames.map(({ sequence }) => sequence).sort((a, b) => a - b),
      );
      expect(Math.abs(now - frames[3].timestamp)).toBeLessThan(60_000);
      // The second colour bar is yellow.
      const [red, green, blue] = frames[3].planes[0].subarray((170 * 320 + 60) * 3);
      expect([red > 180, green > 180, blue < 10]).toEqual([true, true, true]);
    });

    it('hears another process change a 64-bit control', async () => {
      const key = 'integer_64_bits';
      const event = await last(
        await video(async (node) => {
          await last(node.setControl(key, 1));
          const next = last(node.events({ controls: [key] }).pipe(take(1)));
          await last(node.getControl(key));
          execFileSync('v4l2-ctl', ['-d', node.path, '-c', `${key}=1099511627776`]);
          return next;
        }),
      );
      expect(event).toMatchObject({ type: 'control', value: 2 ** 40 });
      expect(Math.abs(Number(process.hrtime.bigint()) / 1e6 - event.timestamp)).toBeLessThan(60_000);
    });
  });
}

describe('digital video', () => digitalVideo());

// V8 has SIMD on 32-bit ARM too, with other instructions.
it('converts pictures the same with SIMD as without, within 1', () => expectSimdAgrees(sample(readableFormats, 5), 10));
