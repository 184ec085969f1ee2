import { _checkRecord } from '@rx-v4l2/core';
import { fakeVideoNode } from '../declare/factories';
import type { FakeVideoNode } from '../declare/types';

/** The argument of {@link v4l2loopback}. */
export interface LoopbackOptions extends Pick<FakeVideoNode, 'name' | 'path' | 'show'> {
  /** The module's `exclusive_caps=1`, which Chrome needs: an output until it is fed, and only a camera while it is. */
  readonly exclusiveCaps?: boolean;
}

/**
 * A virtual camera as v4l2loopback 0.12 makes it, held to the real driver by the kernel lab. What one program writes
 * to it, others capture from it. It has none of the driver's controls.
 *
 * @example
 * ```ts
 * import { fakeKernel, uvcWebcam, v4l2loopback } from '@rx-v4l2/testing';
 *
 * const kernel = fakeKernel([uvcWebcam(), v4l2loopback({ show: (_, { width }) => console.log(width) })]);
 * ```
 */
export function v4l2loopback(options: LoopbackOptions = {}): FakeVideoNode {
  const keys = ['name', 'path', 'show', 'exclusiveCaps'];
  const { exclusiveCaps, name = 'Dummy video device (0x0000)', ...rest } = _checkRecord('options', options, keys);
  return fakeVideoNode({ name, ...rest, loopback: { exclusiveCaps } });
}
