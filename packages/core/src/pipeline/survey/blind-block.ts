// What is assumed of a block whose trials show nothing. Applying the plan is the proof.
import type { Code, Format } from '@rx-v4l2/ioctl';
import { recoded } from '../../formats/colorimetry';
import { canConvert, isSameData } from '../../formats/physics';
import { familyOf } from '../../formats/traits';
import { ifAccepted } from '../../runtime/optional';
import type { Task } from '../../runtime/task';
import { sameSize, wholeOf } from '../../values/agreement';
import type { Rectangle } from '../../values/types';
import { askOutput, heldBy, offerInput } from '../walk';
import { RECTANGLE_PLACES, RECTANGLES } from './abilities';
import type { Abilities, BlockPads, BlockSetting, RectangleResizer } from './abilities';
import { listedCodes, tryFormat } from './trial';
import { listsOnly } from './trust';

/** Whether a source pad keeps `output` in its trials, whatever its sink is given. The sink is left with `input`. */
export function* isStuck(pads: BlockPads, input: Format, output: Format): Task<boolean> {
  if (sameSize(input, output)) return false;
  const ignores = yield* ignoresSink(pads, input, output);
  yield* tryFormat(pads.sink, input);
  return ignores;
}

function* ignoresSink(pads: BlockPads, input: Format, output: Format): Task<boolean> {
  const smaller = { ...input, width: Math.ceil(input.width / 2), height: Math.ceil(input.height / 2) };
  const fed = yield* tryFormat(pads.sink, smaller);
  if (!fed || sameSize(fed, input)) return false;
  const { format } = yield* askOutput(pads.source, fed, 'try');
  if (!format || !sameSize(format, output)) return false;
  // A block that really has one size of output lists that, and is making it of another size now.
  const [sink, source] = [yield* heldBy(pads.sink, 'active'), yield* heldBy(pads.source, 'active')];
  const resizesNow = sink && source && sameSize(source, output) && !sameSize(sink, source);
  return !(resizesNow && (yield* listsOnly(pads.source, output)));
}

/** How far a block's function lets it change a code: not at all, only as it does now, or to any that it lists. */
export type Latitude = 'carrier' | 'unknown' | 'converter';

function* guessOutputs({ sink, source }: BlockPads, code: Code, latitude: Latitude): Task<Code[]> {
  const taken = yield* listedCodes(sink, 'active');
  if (taken.length > 0 && !taken.includes(code)) return [];
  const listed = yield* listedCodes(source, 'active');
  const from = (yield* ifAccepted(sink.getFormat('active')))?.code ?? code;
  const to = (yield* ifAccepted(source.getFormat('active')))?.code;
  if (!to) return [code];
  // Another bus may have another name for the same data.
  const passed = [code, to, ...listed].filter((one) => isSameData(code, one));
  const stays = latitude !== 'carrier' && from !== to && familyOf(from) === familyOf(code) ? [to] : [];
  const converted = latitude === 'converter' ? listed.filter((one) => familyOf(one) !== 'bayer') : [];
  // A list that has only the present output says nothing of the others.
  const isListed = (one: Code): boolean => listed.length <= 1 || listed.includes(one);
  return [...new Set([...passed.filter(isListed), ...stays, ...converted])].filter((one) => canConvert(code, one));
}

export function* guessAbilities(pads: BlockPads, code: Code, latitude: Latitude): Task<Abilities> {
  const rectangles: RectangleResizer[] = [];
  for (const resizer of RECTANGLES) {
    const [side, target] = RECTANGLE_PLACES[resizer];
    if (yield* ifAccepted(pads[side].getSelection(target, 'active'))) rectangles.push(resizer);
  }
  return {
    outputs: yield* guessOutputs(pads, code, latitude),
    rectangles,
    resizers: [],
    enlarges: false,
    isBlind: true,
  };
}

/** The whole picture, passed on as `code`. Gives `undefined` if the sink pad's trials work, and rule the input out. */
export function* guessSetting(
  pads: BlockPads,
  abilities: Abilities,
  input: Format,
  code: Code,
): Task<BlockSetting | undefined> {
  const { verdict, format: sink } = yield* offerInput(pads.sink, input, 'try');
  if (verdict === 'adjusted' || verdict === 'refused') return undefined;
  const rectangles: Partial<Record<RectangleResizer, Rectangle>> = {};
  for (const resizer of abilities.rectangles) rectangles[resizer] = wholeOf(input);
  const hasFormat = (yield* ifAccepted(pads.source.getFormat('active'))) !== undefined;
  return { sink, rectangles, source: hasFormat ? recoded(sink ?? input, code) : undefined, assumed: true };
}
