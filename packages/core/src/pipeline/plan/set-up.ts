// Tries one chain of codes, from one mode of the source, with real sizes.
import type { Format } from '@rx-v4l2/ioctl';
import { suitsMultiple } from '../../formats/quirks';
import { traitsOf } from '../../formats/traits';
import { showPad } from '../../media/graph';
import type { Wishes } from '../../negotiation/constraints';
import { coarserFits, fitSize } from '../../negotiation/fit-size';
import { sizeDistance, unmetBySize } from '../../negotiation/fitness';
import type { Task } from '../../runtime/task';
import { sameSize, sizeOf } from '../../values/agreement';
import { describeFormat, quote } from '../../values/text';
import type { FrameSize, Rectangle, Size } from '../../values/types';
import { isCrop, type BlockSetting, type Resizer } from '../survey/abilities';
import { cropView, scaleView, viewAfter, wholeView, type View } from '../survey/field-of-view';
import { isPartOfSensor, type Chain, type Context } from './chains';
import { recipesFor, rectangleFor, shapeGap, type ResizeAction, type Recipe } from './framing';
import type { Path } from './paths';

/** A path with everything on it set. */
export interface SetUp {
  /** What the source sends. */
  readonly sent: Format;
  /** One for each passage. */
  readonly settings: readonly BlockSetting[];
  /** The part of its input that the video node takes, if not all. */
  readonly nodeCrop?: Rectangle;
  /** What arrives. */
  readonly format: Format;
  readonly view: View;
}

/**
 * The sizes that a chain could make of a source's picture. Each side is a multiple of the group of pixels that share
 * their colour (2x2 in Bayer data), and is no larger than the source's unless a scaler in the chain can enlarge.
 */
function reachableSizes(chain: Chain, sent: Size, limit?: Size): FrameSize {
  const cells = [chain.code, ...chain.busCodes.slice(-1)].map((code) => traitsOf(code).cell);
  const [stepWidth, stepHeight] = [Math.max(...cells.map(([x]) => x)), Math.max(...cells.map(([, y]) => y))];
  const most = (side: keyof Size): number =>
    Math.min(chain.enlarges ? 0xffffffff : sent[side], limit?.[side] ?? Infinity);
  const [maxWidth, maxHeight] = [most('width'), most('height')];
  return { type: 'stepwise', minWidth: stepWidth, maxWidth, stepWidth, minHeight: stepHeight, maxHeight, stepHeight };
}

/** The size to aim for. Where the wishes leave a choice, it keeps the source's size and shape. */
export function targetFor(chain: Chain, sent: Size, wishes: Wishes, limit?: Size): Size {
  if (chain.placedResizers.length === 0) return sizeOf(sent);
  const size = fitSize(reachableSizes(chain, sent, limit), wishes, { usual: sent });
  const isGoodAsSent = !limit && !unmetBySize(sent, wishes) && sizeDistance(sent, wishes) <= sizeDistance(size, wishes);
  return isGoodAsSent ? sizeOf(sent) : size;
}

/**
 * Like `targetFor`, but within the sizes that the video node can store. Gives `undefined` if the node refuses the code.
 */
export function* storableTarget({ end, wishes }: Context, chain: Chain, sent: Size): Task<Size | undefined> {
  const size = targetFor(chain, sent, wishes);
  if (!end || chain.placedResizers.length === 0) return size;
  const stored = yield* end.node.fit(chain.code, size, wishes);
  // If the node cut a side by more than rounding would, that side has met the node's limit. The size is then fitted
  // again within that limit, so that the picture keeps its shape where the constraints allow.
  const limit = (side: keyof Size): number => (stored && stored[side] < size[side] - 128 ? stored[side] : Infinity);
  const limits = { width: limit('width'), height: limit('height') };
  if (Math.min(limits.width, limits.height) === Infinity) return stored;
  return yield* end.node.fit(chain.code, targetFor(chain, sent, wishes, limits), wishes);
}

/** The part of the source's picture that a chain is expected to use for a target. */
export function expectedUse({ placedResizers }: Chain, sent: Size, target: Size): Size {
  const [crops, scales] = [
    placedResizers.some(({ resizer }) => isCrop(resizer)),
    placedResizers.some(({ resizer }) => !isCrop(resizer)),
  ];
  return rectangleFor(crops ? (scales ? 'reshape' : 'trim') : undefined, sent, target);
}

/** The frame that two of a source's alternate fields make. */
const wovenSize = ({ width, height }: Size): Size => ({ width, height: 2 * height });

/** The picture that a chain frames, given what the source sends. */
export const frameOf = (chain: Chain, sent: Size): Size => (chain.weaves ? wovenSize(sent) : sent);

/** What is left of that picture. */
export const usedPart = (chain: Chain, { part }: View): Size => frameOf(chain, part);

function* tryRecipe(
  context: Context,
  path: Path,
  chain: Chain,
  sent: Format,
  recipe: Recipe,
  target: Size,
): Task<SetUp | undefined> {
  const { blocks, end, rejections } = context;
  const actionsAt = (hop: number): Partial<Record<Resizer, ResizeAction>> =>
    Object.fromEntries(recipe.flatMap((placed) => (placed.hop === hop ? [[placed.resizer, placed.action]] : [])));
  const settings: BlockSetting[] = [];
  let [bus, view] = [sent, wholeView(sent)];
  for (const [hop, passage] of path.passages.entries()) {
    const isSensor = isPartOfSensor(passage.entity, path.source.entity);
    const request = { code: chain.busCodes[hop + 1] ?? bus.code, actions: actionsAt(hop), target, isSensor };
    const setting = yield* blocks.set(passage, bus, request);
    if (!setting) return void rejections.hint(`${showPad(passage.sink)} does not pass on ${describeFormat(bus)}.`);
    const { resizers } = yield* blocks.abilities(passage, bus.code);
    settings.push(setting);
    view = viewAfter(view, setting, resizers.includes('source-size'));
    bus = setting.source ?? bus;
  }
  if (!end) return { sent, settings, format: bus, view };
  if (chain.weaves) {
    if (bus.field !== 'alternate' || !(yield* end.node.weaves(bus, chain.code))) return undefined;
    bus = { ...bus, ...wovenSize(bus), field: 'interlaced' };
    view = scaleView(view, bus);
  }

  const actions = actionsAt(path.passages.length);
  let crop = rectangleFor(actions['node-crop'], bus, target);
  const size = sizeOf(rectangleFor(actions['node-scale'], crop, target));
  if (end.quirks.cropsOnlyWhileScaling && sameSize(crop, size) && !sameSize(crop, bus))
    crop = rectangleFor('trim', bus, { width: crop.width - 2, height: crop.height - 2 });
  const format = suitsMultiple(end.quirks, { ...size, code: chain.code })
    ? yield* end.node.store({ ...bus, ...size }, chain.code)
    : undefined;
  if (!format) {
    const picture = describeFormat({ ...size, code: chain.code });
    return void rejections.hint(`${quote(end.entity.name)} cannot store ${bus.code} as ${picture}.`);
  }
  const isUsed = !sameSize(crop, bus) || !sameSize(size, bus);
  return { sent, settings, format, view: scaleView(cropView(view, crop), size), ...(isUsed && { nodeCrop: crop }) };
}

/** Tries recipes until one reaches the target without stretching the picture. Gives every different outcome on the way. */
export function* setUpsFor(context: Context, path: Path, chain: Chain, sent: Format, first: Size): Task<SetUp[]> {
  const { wishes } = context;
  const found = new Map<string, SetUp>();
  const frame = frameOf(chain, sent);
  // A block may round a size out of the required range. A coarser size may then be one that it keeps.
  const coarser = chain.placedResizers.length > 0 ? coarserFits(undefined, wishes, first) : [];
  for (const target of [first, ...coarser]) {
    for (const recipe of sameSize(target, frame) ? [[]] : recipesFor(chain.placedResizers)) {
      const setUp = yield* tryRecipe(context, path, chain, sent, recipe, target);
      if (!setUp) continue;
      const { format, view } = setUp;
      const key = JSON.stringify([sizeOf(format), view.part]);
      if (!found.has(key)) found.set(key, setUp);
      if (
        sameSize(format, target) &&
        shapeGap(usedPart(chain, view), target) <= shapeGap(expectedUse(chain, frame, target), target) + 0.01
      )
        return [setUp];
    }
    if ([...found.values()].some(({ format }) => !unmetBySize(format, wishes))) break;
  }
  return [...found.values()];
}
