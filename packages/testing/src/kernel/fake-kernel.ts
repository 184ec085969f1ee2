import { anything, keysOf, oneOf } from '../declare/checks';
import type { FakeDevice } from '../declare/types';
import type { FakeKernel, FakeKernelOptions } from './interface';
import { Machine } from './machine';

const checkOptions = keysOf<FakeKernelOptions>({
  scheduler: anything,
  version: oneOf('6.12', '6.1'),
  streams: oneOf(true, false),
  abi: oneOf('x64', 'arm64', 'arm', 'ia32'),
  log: oneOf(true, false),
});

/**
 * Makes a fake kernel. Pass it to any scope as `{ kernel }`. It works at the level of bytes, so a test on it runs the
 * same encoding and decoding as production.
 *
 * @example
 * ```ts
 * import { negotiate, withSubdev } from '@rx-v4l2/core';
 * import { fakeKernel, ov5640 } from '@rx-v4l2/testing';
 *
 * const kernel = fakeKernel([ov5640()]);
 * kernel.script({ name: 'VIDIOC_SUBDEV_S_FMT', which: 'active', error: 'EBUSY' });
 *
 * withSubdev('/dev/v4l-subdev0', (sensor) => negotiate(sensor.pad(0), { width: 1280 }), { kernel }).subscribe({
 *   error: (error) => console.log(error.kind), // busy
 * });
 * ```
 */
export function fakeKernel(devices: readonly FakeDevice[] = [], options: FakeKernelOptions = {}): FakeKernel {
  if (!Array.isArray(devices)) throw new TypeError('fakeKernel takes an array of devices');
  checkOptions(options, 'options');
  const machine = new Machine(options);
  for (const device of devices as FakeDevice[]) machine.plug(device);
  return machine;
}
