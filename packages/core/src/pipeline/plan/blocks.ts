// A *block* is a sub-device between the source of the pictures and the video node, such as a receiver or a scaler.
import type { Code, Format } from '@rx-v4l2/ioctl';
import { canCrop, canScale } from '../../formats/physics';
import { familyOf } from '../../formats/traits';
import { streamKey, type Graph } from '../../media/graph';
import type { Entity, StreamAddress } from '../../media/topology';
import { Memo } from '../../runtime/memo';
import { ifAccepted } from '../../runtime/optional';
import type { Task } from '../../runtime/task';
import { agree, sameSize, wholeOf } from '../../values/agreement';
import type { Rectangle, Route, Size } from '../../values/types';
import type { RunningPart } from '../running';
import { isCrop, NO_GEOMETRY, RECTANGLE_PLACES, RECTANGLES } from '../survey/abilities';
import type { Abilities, BlockPads, BlockSetting, BlockResizer, RectangleResizer } from '../survey/abilities';
import { guessSetting } from '../survey/blind-block';
import { BlockSurvey } from '../survey/block-survey';
import { NodeSurvey } from '../survey/node-survey';
import { listedCodes } from '../survey/trial';
import type { TrialPads } from '../survey/trial-pads';
import { offerInput, walkBlock } from '../walk';
import { rectangleFor, type ResizeAction } from './framing';

/** One way through a block: the pad at which a picture enters, and the pad at which it leaves. */
export interface Passage {
  readonly entity: Entity;
  readonly sink: StreamAddress;
  readonly source: StreamAddress;
  /** A new routing table, if the present one does not lead this way. */
  readonly routes?: readonly Route[];
}

/**
 * What a block is asked to make of its input: the code to give, the action of each crop or scaler, and the size to aim
 * for.
 */
export interface BlockRequest {
  readonly code: Code;
  readonly actions: Partial<Record<BlockResizer, ResizeAction>>;
  readonly target: Size;
  /** The block is a part of the sensor. */
  readonly isSensor?: boolean;
}

const keyOf = ({ sink, source, routes }: Passage): string =>
  JSON.stringify([streamKey(sink), streamKey(source), routes]);
const isSinkResizer = (resizer: BlockResizer): boolean =>
  resizer !== 'source-size' && RECTANGLE_PLACES[resizer][0] === 'sink';

/**
 * Answers the search's questions about blocks, by making trials. It remembers each answer, so no trial is made twice,
 * and it treats the parts that are streaming as fixed.
 */
export class Blocks {
  /** The entities whose trials have been found to show nothing. */
  readonly blind = new Set<string>();
  private readonly surveys = new Map<string, BlockSurvey>();
  private readonly nodeSurveys = new Memo<NodeSurvey | undefined>();
  private readonly settings = new Memo<BlockSetting | undefined>();
  private readonly codeLists = new Memo<Code[]>();

  constructor(
    readonly graph: Graph,
    readonly pads: TrialPads,
    readonly running: RunningPart,
  ) {}

  /** Gives `undefined` for a node that carries no pictures. */
  node(entity: Entity): Task<NodeSurvey | undefined> {
    const { nodes } = this.pads;
    return this.nodeSurveys.get(entity.name, function* () {
      const port = yield* nodes.pictureNode(entity);
      return port && new NodeSurvey(port);
    });
  }

  /** The codes that a pad lists. Empty if it does not say. */
  codesAt(entity: Entity, at: StreamAddress, routes?: readonly Route[]): Task<Code[]> {
    const { pads } = this;
    return this.codeLists.get([at, routes], function* () {
      const port = yield* pads.open(entity, at, routes);
      return port ? yield* listedCodes(port) : [];
    });
  }

  *abilities(passage: Passage, code: Code): Task<Abilities> {
    const { entity, sink, source } = passage;
    if (!entity.path || this.graph.isSwitch(entity)) return { outputs: [code], ...NO_GEOMETRY };
    if (this.running.holderOfPad(source)) {
      const output = (yield* this.current(passage))?.source?.code ?? code;
      return { outputs: [output], ...NO_GEOMETRY };
    }
    const key = keyOf(passage);
    const survey = this.surveys.get(key) ?? new BlockSurvey(() => this.open(passage), entity);
    this.surveys.set(key, survey);
    const abilities = yield* survey.abilities(code);
    if (abilities.isBlind) this.blind.add(entity.name);
    // ACTIVE calls cannot show which input an output has, so a guess could give another sensor's pictures.
    if (abilities.isBlind && this.mayMixInputs(passage)) return { ...abilities, outputs: [] };
    return this.running.holderOfPad(sink)
      ? { ...abilities, resizers: abilities.resizers.filter((resizer) => !isSinkResizer(resizer)) }
      : abilities;
  }

  /** How a block is set now. */
  current(passage: Passage): Task<BlockSetting | undefined> {
    const open = this.open(passage);
    return this.settings.get(keyOf(passage), function* () {
      const pads = yield* open;
      return pads && (yield* readBlock(pads));
    });
  }

  /**
   * Tries a request on a block. Gives the setting that comes nearest to its size, or `undefined` if the block cannot do
   * it.
   */
  set(passage: Passage, input: Format, request: BlockRequest): Task<BlockSetting | undefined> {
    const target = Object.keys(request.actions).length > 0 && request.target;
    const key = [keyOf(passage), input, request.code, request.actions, target];
    return this.settings.get(key, () => this.findSetting(passage, input, request));
  }

  private mayMixInputs({ entity, sink, source }: Passage): boolean {
    const feeds = this.graph.wirings.get(entity.name)?.feeds ?? [];
    const isFed = (pad: number): boolean =>
      this.graph
        .linksInto({ entity: entity.name, pad })
        .some((link) => link.enabled && this.graph.entity(link.source.entity).type === 'subdev');
    return feeds.some(([from, to]) => to === source.pad && from !== sink.pad && isFed(from));
  }

  private *findSetting(passage: Passage, input: Format, request: BlockRequest): Task<BlockSetting | undefined> {
    const pads = yield* this.open(passage);
    if (!pads) return passage.entity.path ? undefined : { rectangles: {} };
    const held = this.running.holderOfPad(passage.sink) && (yield* this.current(passage));
    if (held && held.sink && !agree(input, held.sink)) return undefined;
    if (held && this.running.holderOfPad(passage.source)) return held;
    if (this.graph.isSwitch(passage.entity)) {
      // A multiplexer's source pad shows the input that is selected now, even in a trial, so only its sink pad is
      // tried.
      const { verdict, format: sink } = yield* offerInput(pads.sink, input, 'try');
      return verdict === 'adjusted'
        ? undefined
        : { sink, rectangles: {}, source: sink, ...(verdict === 'uninformative' && { assumed: true }) };
    }
    const abilities = yield* this.abilities(passage, input.code);
    if (abilities.isBlind) return yield* guessSetting(pads, abilities, input, request.code);
    const aim = (resizer: BlockResizer, incoming: Size): Rectangle =>
      held && isSinkResizer(resizer)
        ? (held.rectangles[resizer as RectangleResizer] ?? wholeOf(incoming))
        : rectangleFor(request.actions[resizer], incoming, request.target);
    const steering = { code: request.code, rectangles: abilities.rectangles, aim };
    const setting = yield* walkBlock(pads, held?.sink ?? input, steering, 'try');
    return setting && isPhysical(setting, abilities, input, request) ? setting : undefined;
  }

  private *open({ entity, sink, source, routes }: Passage): Task<BlockPads | undefined> {
    const [from, to] = [yield* this.pads.open(entity, sink, routes), yield* this.pads.open(entity, source, routes)];
    return from && to && { sink: from, source: to };
  }
}

/**
 * Whether hardware could really do what a setting says. A driver that clamps a size to its limits has in effect cropped
 * or scaled without being asked to, and it does so even for data that cannot be cropped or scaled, such as JPEG.
 */
function isPhysical(
  { rectangles, source }: BlockSetting,
  { resizers }: Abilities,
  input: Format,
  request: BlockRequest,
): boolean {
  let size: Size = input;
  for (const resizer of [...RECTANGLES, 'source-size'] as const) {
    const next = resizer === 'source-size' ? source : rectangles[resizer];
    if (!next) continue;
    const scales = !isCrop(resizer) && resizers.includes(resizer);
    const isAllowed = scales ? canScale(input.code, request.code, request) : canCrop(input.code, request.code);
    if (!sameSize(next, size) && !isAllowed) return false;
    // An odd offset would swap the colours of a Bayer pattern.
    if ('left' in next && familyOf(request.code) === 'bayer' && (next.left % 2 || next.top % 2)) return false;
    size = next;
  }
  return true;
}

/** How a block is set now. */
function* readBlock(pads: BlockPads): Task<BlockSetting> {
  const rectangles: Partial<Record<BlockResizer, Rectangle>> = {};
  for (const resizer of RECTANGLES) {
    const [side, target] = RECTANGLE_PLACES[resizer];
    const rectangle = yield* ifAccepted(pads[side].getSelection(target, 'active'));
    if (rectangle) rectangles[resizer] = rectangle;
  }
  const sink = yield* ifAccepted(pads.sink.getFormat('active'));
  const source = yield* ifAccepted(pads.source.getFormat('active'));
  return { sink, rectangles, source };
}
