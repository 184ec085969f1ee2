// The codes that a source's code can become along a path, and what can be done to the size on the way.
import type { Code } from '@rx-v4l2/ioctl';
import { canCrop, canScale, conversionCost } from '../../formats/physics';
import type { Quirks } from '../../formats/quirks';
import { i2cAddressOf, showPad } from '../../media/graph';
import type { Entity } from '../../media/topology';
import { codesOf, longestSides } from '../../negotiation/constraints';
import type { Goal } from '../../negotiation/rank';
import type { Rejections } from '../../negotiation/rejections';
import type { Task } from '../../runtime/task';
import { quote } from '../../values/text';
import { isCrop, type Resizer } from '../survey/abilities';
import type { NodeSurvey } from '../survey/node-survey';
import type { Blocks } from './blocks';
import type { PlacedResizer } from './framing';
import type { Path } from './paths';

/**
 * How many chains are followed further if they reach the same code and can crop and scale alike. Each block multiplies
 * them.
 */
const MAX_ALIKE = 4;

export interface Chain {
  /** What the source sends, and then what comes out of each block. */
  readonly busCodes: readonly Code[];
  /** What arrives: the pixel format at a video node, or else the last bus code. */
  readonly code: Code;
  readonly placedResizers: readonly PlacedResizer[];
  /** One of the resizers can make a picture larger. */
  readonly enlarges: boolean;
  readonly conversions: number;
  /** It passes a block whose trials show nothing. */
  readonly isAssumed: boolean;
  /** The video node puts each two alternate fields together as one frame. */
  readonly weaves?: boolean;
}

export interface End {
  readonly entity: Entity;
  readonly node: NodeSurvey;
  readonly quirks: Quirks;
}

/** What a search for one capture node or pad works with. Searches for several nodes share all but `end`. */
export interface Context extends Goal {
  readonly blocks: Blocks;
  /** Absent if the pipeline ends at a pad. */
  readonly end?: End;
  readonly rejections: Rejections;
}

/** `'max'` asks for the most that the sensor has, not for what a scaler can blow that up to. */
const mayEnlarge = ({ wishes }: Context): boolean => longestSides(wishes).length === 0;

/** A sensor that is several sub-devices names them all with its address on the I2C bus. */
export function isPartOfSensor(entity: Entity, source: Entity): boolean {
  const address = i2cAddressOf(source);
  return entity.function === 'cam-sensor' || (address !== undefined && i2cAddressOf(entity) === address);
}

function extend(
  chain: Chain,
  code: Code,
  hop: number,
  resizers: readonly Resizer[],
  enlarges: boolean,
  isSensor = false,
): Chain {
  const from = chain.code;
  const usable = resizers.filter((resizer) =>
    isCrop(resizer) ? canCrop(from, code) : canScale(from, code, { isSensor }),
  );
  return {
    busCodes: chain.busCodes,
    code,
    placedResizers:
      usable.length > 0
        ? [...chain.placedResizers, ...usable.map((resizer) => ({ hop, resizer }))]
        : chain.placedResizers,
    enlarges: chain.enlarges || (enlarges && !usable.every(isCrop)),
    isAssumed: chain.isAssumed,
    conversions: chain.conversions + conversionCost(from, code),
  };
}

function fewAlike(chains: Chain[]): Chain[] {
  const counts = new Map<string, number>();
  return chains
    .sort((a, b) => a.conversions - b.conversions)
    .filter(({ code, placedResizers, enlarges }) => {
      const key = `${code} ${placedResizers.length} ${enlarges}`;
      const count = (counts.get(key) ?? 0) + 1;
      counts.set(key, count);
      return count <= MAX_ALIKE;
    });
}

/**
 * The bus codes that could ever reach the node, if known. A pixel format that suits none of them must be one that it
 * converts to.
 */
function* possibleAtNode({ blocks }: Context, node: NodeSurvey, { source, passages }: Path): Task<Code[] | undefined> {
  const last = passages.at(-1);
  if (last) {
    const taken = yield* blocks.codesAt(last.entity, last.sink, last.routes);
    return taken.length > 0 ? [...taken, ...(yield* blocks.codesAt(last.entity, last.source, last.routes))] : undefined;
  }
  // A node that is wired straight to a sensor may be made for any sensor, unless it can store none of this one's codes.
  const sent = yield* blocks.codesAt(source.entity, source.pad);
  for (const code of sent) if (yield* node.listsAny(yield* node.pixelFormats(code))) return undefined;
  return sent;
}

function* intoNode(context: Context, { entity, node, quirks }: End, path: Path, chain: Chain): Task<Chain[]> {
  const { wishes, rejections } = context;
  const stored = yield* node.pixelFormats(chain.code);
  // The node does not say what it can convert. So a conversion is used only if it was asked for, or nothing else can be stored.
  const needsMore = !(yield* node.listsAny(stored)) || codesOf(wishes).some((code) => !stored.includes(code));
  const converted =
    needsMore && !node.port.info.mediaCentric
      ? yield* node.conversions(chain.code, yield* possibleAtNode(context, node, path))
      : [];
  const codes = [...new Set([...stored, ...converted])];
  if (codes.length === 0) rejections.hint(`${quote(entity.name)} cannot store ${chain.code}.`);
  const shown = yield* node.resizers();
  const resizers: Resizer[] = quirks.nodesScale && shown.length === 1 ? [...shown, 'node-scale'] : shown;
  const isUsable = (code: Code): boolean =>
    !quirks.unscalable?.includes(code) && (!quirks.cropsOnlyWhileScaling || canScale(chain.code, code));
  const hop = path.passages.length;
  return codes.map((code) => extend(chain, code, hop, isUsable(code) ? resizers : [], mayEnlarge(context)));
}

/** The same chain with the fields woven. Before the node they are still apart, so only its own resizers are of use. */
export function woven(chain: Chain): Chain {
  const placedResizers = chain.placedResizers.filter(({ resizer }) => resizer.startsWith('node'));
  return {
    ...chain,
    placedResizers,
    enlarges: chain.enlarges && !placedResizers.every(({ resizer }) => isCrop(resizer)),
    weaves: true,
  };
}

export function* chainsFrom(context: Context, path: Path, code: Code): Task<Chain[]> {
  const { blocks, end, rejections } = context;
  let chains: Chain[] = [
    { busCodes: [code], code, placedResizers: [], enlarges: false, conversions: 0, isAssumed: false },
  ];
  for (const [hop, passage] of path.passages.entries()) {
    const isSensor = isPartOfSensor(passage.entity, path.source.entity);
    const next: Chain[] = [];
    for (const chain of chains) {
      const { outputs, resizers, enlarges, isBlind = false } = yield* blocks.abilities(passage, chain.code);
      if (outputs.length === 0) rejections.hint(`${showPad(passage.sink)} does not pass on ${chain.code}.`);
      for (const output of outputs) {
        const longer = extend(chain, output, hop, resizers, enlarges && mayEnlarge(context), isSensor);
        next.push({ ...longer, busCodes: [...chain.busCodes, output], isAssumed: chain.isAssumed || isBlind });
      }
    }
    chains = fewAlike(next);
  }
  if (!end) return chains;
  const stored: Chain[] = [];
  for (const chain of chains) stored.push(...(yield* intoNode(context, end, path, chain)));
  return stored;
}
