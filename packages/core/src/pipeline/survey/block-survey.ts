import type { Code, Format } from '@rx-v4l2/ioctl';
import type { Port } from '../../device/port';
import { canConvert, conversionCost, isSameData, widened } from '../../formats/physics';
import { familyOf, type Family } from '../../formats/traits';
import type { Entity } from '../../media/topology';
import { Memo } from '../../runtime/memo';
import { ifAccepted } from '../../runtime/optional';
import type { Task } from '../../runtime/task';
import { sameData, sameSize, wholeOf } from '../../values/agreement';
import type { Size } from '../../values/types';
import { askOutput, heldBy, offerInput } from '../walk';
import { NO_GEOMETRY, RECTANGLE_PLACES, RECTANGLES } from './abilities';
import type { Abilities, BlockPads, BlockResizer, Geometry, RectangleResizer } from './abilities';
import { guessAbilities, isStuck } from './blind-block';
import { listedCodes, tryFormat } from './trial';
import { echoes } from './trust';

/**
 * An ordinary format that any block should take. A survey finds out only what kinds of thing a block does. Its limits
 * on size come to light later, when each plan is tried with its real sizes. The size is no driver's default, so that a pad
 * cannot seem to follow it by chance.
 */
const SAMPLE: Omit<Format, 'code'> = {
  width: 672,
  height: 448,
  field: 'none',
  colorspace: 'default',
  transferFunction: 'default',
  ycbcrEncoding: 'default',
  quantization: 'default',
};

const times = ({ width, height }: Size, factor: number): Size => ({
  width: Math.min(Math.ceil(width * factor), 0xffffffff),
  height: Math.min(Math.ceil(height * factor), 0xffffffff),
});

/**
 * Whether a block is a bridge or a multiplexer, which only moves data from one bus to another. Its driver may accept
 * any format on the source pad, but that does not mean that the hardware can convert to it.
 */
export const isCarrier = (role: Entity['function']): boolean => role === 'vid-if-bridge' || role === 'vid-mux';
export const isCodec = (role: Entity['function']): boolean => /^proc-video-(en|de)coder$/.test(role);
const isConverter = (role: Entity['function']): boolean =>
  isCodec(role) || role === 'proc-video-isp' || role === 'proc-video-pixel-enc-conv';

type Identity = Pick<Entity, 'name' | 'function'>;

/** Drivers that are older than the entities' functions say it only in the name. */
export const saysItScales = ({ name, function: role }: Identity): boolean =>
  role === 'proc-video-scaler' || /scaler|resizer/i.test(name);

/** Whether a source pad gives raw samples as `wide`. That is believed if it refuses them in another pattern. */
function* widens(source: Port, own: Format, wide: Code): Task<boolean> {
  if ((yield* tryFormat(source, { ...own, code: wide }))?.code !== wide) return false;
  const impossible = wide === 'SBGGR16_1X16' ? 'SRGGB16_1X16' : 'SBGGR16_1X16';
  return (yield* tryFormat(source, { ...own, code: impossible }))?.code !== impossible;
}

/** What is known of a source pad for all the codes of one family. */
interface FamilyNotes {
  listed?: Code[];
  /** Two inputs gave the same list of several codes, so the list does not depend on the input. */
  isListFixed?: boolean;
  /** It accepted a conversion that cannot exist, so its acceptance of others proves nothing. */
  acceptsImpossible?: boolean;
  readonly refused: Set<Code>;
}

/** Finds out by trials what one way through a sub-device can do. */
export class BlockSurvey {
  private readonly known = new Memo<Abilities>();
  private readonly geometries = new Memo<Geometry>();
  private readonly notes = new Map<Family | 'any', FamilyNotes>();

  private readonly role: Entity['function'];
  private isBlind: boolean | undefined;

  constructor(
    private readonly open: () => Task<BlockPads | undefined>,
    private readonly identity: Identity,
  ) {
    this.role = identity.function;
  }

  abilities(code: Code): Task<Abilities> {
    return this.known.get(code, () => this.survey(code));
  }

  private *survey(code: Code): Task<Abilities> {
    const pads = yield* this.open();
    if (!pads) return { outputs: [], ...NO_GEOMETRY };
    const latitude = isCarrier(this.role) ? 'carrier' : isConverter(this.role) ? 'converter' : 'unknown';
    if (this.isBlind) return yield* guessAbilities(pads, code, latitude);
    const { verdict, format } = yield* offerInput(pads.sink, { ...SAMPLE, code }, 'try');
    if (verdict === 'uninformative') return yield* guessAbilities(pads, code, latitude);
    // Finding out whether to believe an adjustment has overwritten it.
    if (verdict === 'adjusted' && format.code === code) yield* tryFormat(pads.sink, format);
    const taken = verdict === 'refused' ? yield* heldBy(pads.sink, 'try') : format;
    if (taken && taken.code !== code) return { outputs: [], ...NO_GEOMETRY };
    const input = taken ?? { ...SAMPLE, code };
    const { format: own } = yield* askOutput(pads.source, input, 'try');
    if (!own) return { outputs: [code], ...NO_GEOMETRY };
    const isFirst = this.isBlind === undefined;
    this.isBlind ??= yield* isStuck(pads, input, own);
    if (this.isBlind) return yield* guessAbilities(pads, code, latitude);

    const key = isCarrier(this.role) ? 'any' : familyOf(code);
    const notes = this.notes.get(key) ?? { refused: new Set() };
    this.notes.set(key, notes);
    const outputs = yield* this.findOutputs(pads, code, own, notes);
    const mayScale = (rectangles: readonly RectangleResizer[]): boolean =>
      saysItScales(this.identity) || (this.trustsSourcePad(notes) && !this.onlyCrops(rectangles));
    const geometry = yield* this.geometries.get(familyOf(code), () => findGeometry(pads, input, own, mayScale));
    // A source pad that has been seen to refuse a size is no echo, and needs no trial to show that.
    const mayEcho = isFirst && (geometry.resizers.includes('source-size') || !mayScale(geometry.rectangles));
    if (mayEcho) this.isBlind = yield* echoes(pads.source, own);
    return this.isBlind ? yield* guessAbilities(pads, code, latitude) : { outputs, ...geometry };
  }

  /**
   * Where there is a crop and no compose, the hardware may follow the crop alone, whatever size the source pad takes.
   * The exception is the form that scalers had before there was a compose: a crop on the sink pad, and no function.
   */
  private onlyCrops(rectangles: readonly RectangleResizer[]): boolean {
    if (rectangles.includes('compose')) return false;
    return rectangles.includes('source-crop') || (rectangles.length > 0 && !this.role.endsWith('unknown'));
  }

  /** Whether a format that the source pad accepts can be taken as one that the hardware really makes. */
  private trustsSourcePad({ acceptsImpossible }: FamilyNotes): boolean {
    return isConverter(this.role) || !(isCarrier(this.role) || acceptsImpossible);
  }

  /** `own` is what the driver makes of the input when it is asked to change nothing. */
  private *findOutputs({ source }: BlockPads, input: Code, own: Format, notes: FamilyNotes): Task<Code[]> {
    const isPossible = (code: Code): boolean => canConvert(input, code, { isCodec: isCodec(this.role) });
    const accepts = function* (code: Code): Task<boolean> {
      if (!notes.refused.has(code) && (yield* tryFormat(source, { ...own, code }))?.code === code) return true;
      notes.refused.add(code);
      return false;
    };
    if (!notes.isListFixed) {
      const listed = yield* listedCodes(source);
      notes.isListFixed = listed.length > 1 && (isCarrier(this.role) || sameData(listed, notes.listed));
      notes.listed = listed;
    }
    const others = (notes.listed ?? []).filter((code) => code !== own.code);
    const impossible = others.find((code) => !isPossible(code) && familyOf(code) !== familyOf(input));
    if (impossible && this.trustsSourcePad(notes)) notes.acceptsImpossible ??= yield* accepts(impossible);
    // If the pad lists Bayer patterns that this input cannot become, the list does not depend on the input. Then its
    // other Bayer depths are no evidence that the block can convert to them either.
    const listsAnyBayer = others.some((code) => familyOf(code) === 'bayer' && !isPossible(code));

    const outputs = isPossible(own.code) ? [own.code] : [];
    for (const code of others) {
      const isCredible = this.trustsSourcePad(notes) && !(listsAnyBayer && familyOf(code) === 'bayer');
      if (isPossible(code) && (isCredible || isSameData(input, code)) && (yield* accepts(code))) outputs.push(code);
    }
    const wide = widened(input);
    const mayWiden = wide && !outputs.includes(wide) && (notes.listed?.length === 0 || others.includes(wide));
    if (mayWiden && (yield* widens(source, own, wide))) outputs.push(wide);
    return outputs.sort((a, b) => conversionCost(input, a) - conversionCost(input, b));
  }
}

/**
 * Finds out which resizers work, by asking each for half the picture's size. Each rectangle is then set back to the whole
 * picture, so that the next resizer is tested on its own.
 */
function* findGeometry(
  pads: BlockPads,
  input: Format,
  output: Format,
  mayScale: (rectangles: readonly RectangleResizer[]) => boolean,
): Task<Geometry> {
  const rectangles: RectangleResizer[] = [];
  const resizers: BlockResizer[] = [];
  let enlarges = false;
  let size: Size = input;
  for (const resizer of RECTANGLES) {
    const [side, target] = RECTANGLE_PLACES[resizer];
    const set = (factor: number): Task<Size | undefined> =>
      ifAccepted(pads[side].setSelection(target, wholeOf(times(size, factor)), 'try'));
    const half = yield* set(0.5);
    if (!half) continue;
    const double = resizer === 'compose' ? yield* set(2) : undefined;
    size = (yield* set(1)) ?? size;
    rectangles.push(resizer);
    if (!sameSize(half, size)) resizers.push(resizer);
    enlarges ||= double !== undefined && double.width > size.width;
  }
  if (mayScale(rectangles)) {
    const set = (factor: number): Task<Size | undefined> =>
      tryFormat(pads.source, { ...output, ...times(size, factor) });
    const [half, double] = [yield* set(0.5), yield* set(2)];
    if (half && double && !sameSize(half, double)) resizers.push('source-size');
    enlarges ||= resizers.includes('source-size') && double !== undefined && double.width > size.width;
  }
  return { rectangles, resizers, enlarges };
}
