import type { Code, Format } from '@rx-v4l2/ioctl';
import { recoded } from '../../formats/colorimetry';
import { ifAccepted } from '../../runtime/optional';
import type { Task } from '../../runtime/task';
import { agree, sizeOf } from '../../values/agreement';
import type { Rectangle, Size } from '../../values/types';
import {
  RECTANGLE_PLACES,
  RECTANGLES,
  type BlockPads,
  type BlockSetting,
  type BlockTool,
  type Geometry,
} from './abilities';
import { currentTrial, tryFormat, tryOutput } from './trial';

/** What to ask of a tool, given the size of the picture that reaches it. */
export type Aim = (tool: BlockTool, incoming: Size) => Rectangle;

/** Sets a block up in the trial state. Gives `undefined` if it would alter the input, or will not give the code. */
export function* tryBlock(
  pads: BlockPads,
  geometry: Geometry,
  input: Format,
  code: Code,
  aim: Aim,
): Task<BlockSetting | undefined> {
  const sink = yield* tryFormat(pads.sink, input);
  if (sink ? !agree(input, sink) : yield* currentTrial(pads.sink)) return undefined;
  const rectangles: Partial<Record<BlockTool, Rectangle>> = {};
  let size: Size = input;
  for (const tool of geometry.rectangles) {
    const [side, target] = RECTANGLE_PLACES[tool];
    const rectangle = yield* ifAccepted(pads[side].setSelection(target, aim(tool, size), 'try'));
    if (rectangle) size = rectangles[tool] = rectangle;
  }
  const request = { ...recoded(sink ?? input, code), ...sizeOf(aim('source-size', size)) };
  const source = yield* tryOutput(pads.source, request);
  return (source ?? input).code === code ? { sink, rectangles, source } : undefined;
}

/** How a block is set now. */
export function* readBlock(pads: BlockPads): Task<BlockSetting> {
  const rectangles: Partial<Record<BlockTool, Rectangle>> = {};
  for (const tool of RECTANGLES) {
    const [side, target] = RECTANGLE_PLACES[tool];
    const rectangle = yield* ifAccepted(pads[side].getSelection(target, 'active'));
    if (rectangle) rectangles[tool] = rectangle;
  }
  const sink = yield* ifAccepted(pads.sink.getFormat('active'));
  const source = yield* ifAccepted(pads.source.getFormat('active'));
  return { sink, rectangles, source };
}
