// How to get from a source's size to the wished one with the crops and scalers on a path. All of this is arithmetic.
import { wholeOf } from '../../values/agreement';
import type { Rectangle, Size } from '../../values/types';
import { isCrop, type Resizer } from '../survey/abilities';

/**
 * One crop or scaler on a path that may be used on the data that passes it. `hop` is the index of its block, counted
 * from the first after the source. For the video node, it is the number of blocks.
 */
export interface PlacedResizer {
  readonly hop: number;
  readonly resizer: Resizer;
}

/**
 * What a resizer is asked to do.
 *
 * - `reshape`: crop as little as gives the target's shape.
 * - `multiple`: crop to the target times a power of two, for a scaler that can only halve.
 * - `cover`: scale, keeping the shape, to the least size that the target fits in.
 * - `scale`: scale to the target, whatever the shape.
 * - `trim`: crop to the target.
 */
export type ResizeAction = 'reshape' | 'multiple' | 'cover' | 'scale' | 'trim';

/** The resizers that are used, with their actions. Every other one passes the whole picture on. */
export type Recipe = readonly (PlacedResizer & { readonly action: ResizeAction })[];

/** Shapes nearer than this are the same to the eye, and not worth a crop. */
const SAME_SHAPE = 0.005;

/** How far one shape is from another, as a fraction. */
export const shapeGap = (a: Size, b: Size): number =>
  Math.abs(Math.log((a.width * b.height) / (a.height * b.width)) || 0);

const even = (value: number, round = Math.round): number => 2 * round(value / 2);

/**
 * A rectangle in the centre of a picture. Its offsets are even, because an odd one would shift the colours of a Bayer
 * pattern, or split a pair of YUV pixels that share their colour.
 */
function centred(outer: Size, size: Size): Rectangle {
  const [width, height] = [Math.min(size.width || 1, outer.width), Math.min(size.height || 1, outer.height)];
  const offset = (spare: number): number => even(spare / 2, Math.floor);
  return { left: offset(outer.width - width), top: offset(outer.height - height), width, height };
}

export function rectangleFor(action: ResizeAction | undefined, incoming: Size, target: Size): Rectangle {
  // How many times the target fits into the picture, keeping its own shape.
  const room = Math.min(incoming.width / target.width, incoming.height / target.height);
  const isSameShape = shapeGap(incoming, target) < SAME_SHAPE;
  switch (action) {
    case undefined:
      return wholeOf(incoming);
    case 'scale':
      return wholeOf(target);
    case 'trim':
      return centred(incoming, target);
    case 'reshape':
      if (room === 1) return centred(incoming, target);
      return centred(
        incoming,
        isSameShape ? incoming : { width: even(target.width * room), height: even(target.height * room) },
      );
    case 'multiple': {
      const factor = 2 ** Math.max(Math.floor(Math.log2(room)), 0);
      return centred(incoming, { width: target.width * factor, height: target.height * factor });
    }
    case 'cover': {
      const side = (length: number): number => even(length / room - 1e-6, Math.ceil);
      if (room === 1) return wholeOf(incoming);
      return wholeOf(isSameShape ? target : { width: side(incoming.width), height: side(incoming.height) });
    }
  }
}

function recipesWith(placedResizers: readonly PlacedResizer[]): Recipe[] {
  const give = (action: ResizeAction, ...chosen: (PlacedResizer | undefined)[]): Recipe =>
    chosen.flatMap((one) => (one ? { ...one, action } : []));
  const crops = placedResizers.filter(({ resizer }) => isCrop(resizer));
  const scalers = placedResizers.filter(({ resizer }) => !isCrop(resizer));
  const recipes: Recipe[] = [];
  // First use only the last scaler, because an earlier block may feed other nodes too. Then use all of them, in case
  // the picture must shrink by more than one scaler can manage.
  for (const used of scalers.length > 1 ? [scalers.slice(-1), scalers] : scalers.map((one) => [one])) {
    const places = used.map((one) => placedResizers.indexOf(one));
    const before = crops.findLast((crop) => placedResizers.indexOf(crop) < Math.min(...places));
    const after = crops.findLast((crop) => placedResizers.indexOf(crop) > Math.max(...places));
    if (before) recipes.push([...give('reshape', before), ...give('scale', ...used), ...give('trim', after)]);
    if (after) recipes.push([...give('cover', ...used), ...give('trim', after)]);
    if (before && !after) recipes.push([...give('multiple', before), ...give('scale', ...used)]);
    recipes.push(give('scale', ...used));
  }
  // The first crop is for a picture that is too large for a block after it.
  for (const crop of new Set([crops.at(-1), crops[0]])) if (crop) recipes.push(give('trim', crop));
  return recipes;
}

/**
 * The recipes to try, the most promising first. Those that use only sub-devices come before those that use the video
 * node, because a node's rectangles cannot be tried without being applied. The last recipe uses no resizer at all.
 */
export function recipesFor(placedResizers: readonly PlacedResizer[]): Recipe[] {
  const inBlocks = placedResizers.filter(({ resizer }) => !resizer.startsWith('node'));
  const withNode = inBlocks.length < placedResizers.length ? recipesWith(placedResizers) : [];
  const usesNode = (recipe: Recipe): boolean => recipe.some(({ resizer }) => resizer.startsWith('node'));
  return [...recipesWith(inBlocks), ...withNode.filter(usesNode), []];
}
