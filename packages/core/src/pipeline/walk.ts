// Takes a format downstream one step at a time, alike in the trial state and for real.
import type { Code, Format } from '@rx-v4l2/ioctl';
import type { Port } from '../device/port';
import { recoded } from '../formats/colorimetry';
import { offerFormat } from '../negotiation/proposal';
import { ifAccepted } from '../runtime/optional';
import type { Task } from '../runtime/task';
import { agree, pictureOf, sameSize, sizeOf } from '../values/agreement';
import type { Rectangle, Size, Which } from '../values/types';
import {
  RECTANGLE_PLACES,
  type BlockPads,
  type BlockSetting,
  type BlockResizer,
  type RectangleResizer,
} from './survey/abilities';
import { trustOf } from './survey/trust';

/**
 * What became of one step. A pad that has no format at all is `absent`, and passes on whatever it is fed. If a trial is
 * `uninformative`, its `format` is the request, taken on trust.
 */
export type Answer =
  | { readonly verdict: 'accepted' | 'adjusted' | 'uninformative'; readonly format: Format; readonly follows?: true }
  | { readonly verdict: 'refused' | 'absent'; readonly format?: undefined; readonly follows?: undefined };

const isAsAsked = (format: Format | undefined, request: Format): boolean =>
  format?.code === request.code && sameSize(format, request);

/** What a pad holds. An old driver keeps no trial state, and has only its active format. */
export function* heldBy(port: Port, which: Which): Task<Format | undefined> {
  const tried = which === 'try' ? yield* ifAccepted(port.getFormat('try')) : undefined;
  return tried ?? (yield* ifAccepted(port.getFormat('active')));
}

/** Offers a sink pad or a video node the format that its link brings. It is accepted if the kernel would pass that link. */
export function* offerInput(port: Port, input: Format, which: Which): Task<Answer> {
  const format = yield* ifAccepted(offerFormat(port, pictureOf(input), which));
  if (format && agree(input, format)) return { verdict: 'accepted', format };
  if (which === 'try' && (yield* trustOf(port)) === 'blind')
    return { verdict: 'uninformative', format: pictureOf(input) };
  if (format) return { verdict: 'adjusted', format };
  return { verdict: (yield* heldBy(port, which)) ? 'refused' : 'absent' };
}

/**
 * Asks a source pad for a format, once its sink pad has been set. If the answer is not as asked, the pad is read back.
 * Some refuse every request and only follow their sink, which `follows` says. Others answer with their active format
 * although they stored another.
 */
export function* askOutput(port: Port, request: Format, which: Which): Task<Answer> {
  const answer = yield* ifAccepted(offerFormat(port, pictureOf(request), which));
  if (answer && isAsAsked(answer, request)) return { verdict: 'accepted', format: answer };
  const held = yield* heldBy(port, which);
  if (!held) return answer ? { verdict: 'adjusted', format: answer } : { verdict: 'absent' };
  const verdict = isAsAsked(held, request) ? 'accepted' : 'adjusted';
  if (!answer) return { verdict, format: held, follows: true };
  if (verdict === 'accepted' || isAsAsked(held, answer)) return { verdict, format: held };
  return { verdict, format: isAsAsked(yield* heldBy(port, 'active'), answer) ? held : answer };
}

/** What a block is to make of its input. */
export interface Steering {
  readonly code: Code;
  /** The rectangles to set. */
  readonly rectangles: readonly RectangleResizer[];
  /** What to ask of a resizer, given the size of the picture that reaches it. */
  aim(resizer: BlockResizer, incoming: Size): Rectangle;
}

/** Sets a block up, from its sink pad to its source pad. Gives `undefined` if it would alter the input, or the code. */
export function* walkBlock(
  pads: BlockPads,
  input: Format,
  steering: Steering,
  which: Which,
): Task<BlockSetting | undefined> {
  const { verdict, format: sink } = yield* offerInput(pads.sink, input, which);
  if (verdict === 'adjusted' || verdict === 'refused') return undefined;
  const rectangles: Partial<Record<RectangleResizer, Rectangle>> = {};
  let size: Size = input;
  for (const resizer of steering.rectangles) {
    const [side, target] = RECTANGLE_PLACES[resizer];
    const rectangle = yield* ifAccepted(pads[side].setSelection(target, steering.aim(resizer, size), which));
    if (!rectangle) continue;
    rectangles[resizer] = rectangle;
    size = rectangle;
  }
  const request = { ...recoded(sink ?? input, steering.code), ...sizeOf(steering.aim('source-size', size)) };
  const { format: source, follows } = yield* askOutput(pads.source, request, which);
  if ((source ?? input).code !== steering.code) return undefined;
  return { sink, rectangles, source, follows, ...(verdict === 'uninformative' && { assumed: true }) };
}
