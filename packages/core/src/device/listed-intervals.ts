import { codeValue } from '@rx-v4l2/ioctl';
import type { Task } from '../runtime/task';
import type { FrameInterval, Offer } from '../values/types';
import { collect } from './list';
import type { Port } from './port';

/** The intervals that a port lists for one code and size, as it is really set. */
export function listedIntervals(port: Port, { code, width, height }: Offer): Task<FrameInterval[]> {
  return collect(port.intervals('active'), { code: codeValue(code), width, height });
}
