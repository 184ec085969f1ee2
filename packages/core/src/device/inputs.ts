import { constants, errno, ioctls } from '@rx-v4l2/ioctl';
import type { Handle } from '../runtime/handle';
import type { Task } from '../runtime/task';
import { show, wholeNumber } from '../values/arguments';
import { quote, showList } from '../values/text';
import { collect, defineList, type List } from './list';
import { NodePort } from './node-port';
import type { Port } from './port';

const { VIDIOC_ENUMINPUT: LIST, VIDIOC_G_INPUT: GET, VIDIOC_S_INPUT: SET } = ioctls;

/** One of the sources that a video node can capture from, such as a socket of a capture card. */
export interface VideoInput {
  /** The input's number on its video node, counted from 0. */
  readonly index: number;
  /** The driver's name for it, such as `'HDMI 0'`. */
  readonly name: string;
  /** Whether it receives digital video, such as HDMI, and so has {@link DvTimings}. */
  readonly digital: boolean;
}

export function inputList(handle: Handle): List<void, VideoInput> {
  return defineList(handle, LIST, undefined, (entry) => ({
    ask: (index) => (entry.index = index),
    read: () => ({
      index: entry.index,
      name: entry.name,
      digital: Boolean(entry.capabilities & constants.V4L2_IN_CAP_DV_TIMINGS),
    }),
  }));
}

export function* findInput(handle: Handle, wanted: number | string): Task<VideoInput> {
  if (typeof wanted !== 'string') wholeNumber("An input's index", wanted);
  const inputs = yield* collect(inputList(handle), undefined);
  const found = inputs.find(({ index, name }) => index === wanted || name === wanted);
  if (found) return found;
  const choices = showList(inputs.map(({ index, name }) => `${index} ${quote(name)}`));
  throw handle.error(-errno.EINVAL, LIST, { advice: `There is no input ${show(wanted)}. This node has: ${choices}.` });
}

export function* getInputIndex(handle: Handle): Task<number> {
  return (yield* handle.call(GET, undefined, { slow: true })).index;
}

/** Selects an input. The driver then resets the format and the rectangles to suit that input. */
export function* setInputIndex(port: Port, index: number): Task {
  const set = port.handle.call(SET, (to) => (to.index = index), { slow: true });
  yield* port instanceof NodePort ? port.withoutOwning(set) : set;
}
