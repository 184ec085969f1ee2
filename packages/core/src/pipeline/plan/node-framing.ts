// A capture card keeps its rectangles from one format to the next, so a picture may fill only a corner of its frame.
import type { Format } from '@rx-v4l2/ioctl';
import type { NodePort } from '../../device/node-port';
import { canCrop } from '../../formats/physics';
import { ifAccepted } from '../../runtime/optional';
import type { Task } from '../../runtime/task';
import type { Reception } from '../../transaction/follow-signal';
import { wholeOf } from '../../values/agreement';
import type { Rectangle } from '../../values/types';
import { rectangleFor } from './framing';

export interface Framing {
  readonly target: 'crop' | 'compose';
  readonly rectangle: Rectangle;
}

/**
 * The rectangles with which a signal fills a frame, in the order in which to set them. A digital signal has square
 * pixels, so for a frame of another shape it is cropped. Analogue video has no width of its own, and is taken whole.
 */
export function* framingOf(node: NodePort, format: Format, { signal, standard }: Reception): Task<Framing[]> {
  if (!(signal ?? standard) || !canCrop(format.code, format.code)) return [];
  if (!(yield* ifAccepted(node.getSelection('compose')))) return [];
  const compose: Framing = { target: 'compose', rectangle: wholeOf(format) };
  if (!(yield* ifAccepted(node.getSelection('crop')))) return [compose];
  const rectangle = signal
    ? rectangleFor('reshape', signal, format)
    : yield* ifAccepted(node.getSelection('crop-default'));
  return rectangle ? [{ target: 'crop', rectangle }, compose] : [compose];
}
