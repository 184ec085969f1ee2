import type { Format, FormatRequest } from '@rx-v4l2/ioctl';
import type { OperatorFunction } from 'rxjs';
import { NodePort } from '../device/node-port';
import { checkFamily, nameOf, type Port } from '../device/port';
import { portOf, type Target } from '../device/target';
import { recoded } from '../formats/colorimetry';
import { canScale } from '../formats/physics';
import { codesOf, readConstraints, type Constraints, type Wishes } from '../negotiation/constraints';
import { fitSize } from '../negotiation/fit-size';
import { compareRanks, rankOfFormat, type Rank } from '../negotiation/rank';
import { Rejections } from '../negotiation/rejections';
import { completeFormat } from '../negotiation/proposal';
import { pullOperator } from '../runtime/pull-operator';
import { ready, type Task } from '../runtime/task';
import { saveAround } from '../transaction/saved-state';
import { transact, type Attempt } from '../transaction/transaction';
import { pictureOf, sameSize } from '../values/agreement';
import { checkSize, record, whichOf } from '../values/arguments';
import { describeFormat } from '../values/text';
import type { Which } from '../values/types';
import { rectangleFor } from './plan/framing';
import { isCrop, type BlockPads } from './survey/abilities';
import { guessSetting } from './survey/blind-block';
import { BlockSurvey } from './survey/block-survey';
import { NodeSurvey } from './survey/node-survey';
import { offerInput, walkBlock, type Steering } from './walk';

/** One way to carry a format: what comes out, and the walk that sets it up. */
interface Way {
  readonly output: Format;
  readonly walk: Walk;
}

type Walk = (which: Which) => Task<Format | undefined>;

/** The options of {@link carryTo}. */
export interface CarryOptions {
  /** A pad at which pictures leave the same sub-device. If it is given, the format that comes out there is emitted. */
  readonly source?: Target;
  /**
   * What should come out of `source`, or be stored by a video node. Use it to tell a scaler which size to make, or a
   * converter which code. It cannot have a `frameRate`.
   */
  readonly constraints?: Constraints;
  /**
   * With `'try'`, the default, formats are only tried. With `'active'`, the first one that works is applied and
   * emitted, and the Observable then completes.
   */
  readonly which?: Which;
}

/** Each code that can come out, at the size that comes in and, where the block can scale it, at the wished one. */
function* walksThrough(pads: BlockPads, input: Format, wishes: Wishes): Task<Walk[]> {
  // A pad does not tell its entity's function, but its node has the entity's name.
  const { scope, node } = pads.sink.handle;
  const identity = { name: scope.kernel.node(node)?.name ?? '', function: 'v4l2-subdev-unknown' } as const;
  const abilities = yield* new BlockSurvey(() => ready(pads), identity).abilities(input.code);
  const { outputs, resizers, rectangles, isBlind } = abilities;
  const target = fitSize(undefined, wishes, { usual: input });
  const scaler = resizers.findLast((resizer) => !isCrop(resizer));
  const walks: Walk[] = [];
  for (const code of outputs) {
    for (const used of new Set([undefined, canScale(input.code, code) ? scaler : undefined])) {
      const aim: Steering['aim'] = (resizer, incoming) =>
        rectangleFor(resizer === used ? 'scale' : undefined, incoming, target);
      walks.push(function* (which) {
        const setting = yield* isBlind && which === 'try'
          ? guessSetting(pads, abilities, input, code)
          : walkBlock(pads, input, { code, rectangles, aim }, which);
        return setting && (setting.source ?? input);
      });
    }
  }
  return walks;
}

/** At a video node, one for each pixel format that can store the input. */
function* walksInto(sink: Port, input: Format): Task<Walk[]> {
  const codes = sink instanceof NodePort ? yield* new NodeSurvey(sink).pixelFormats(input.code) : [input.code];
  return codes.map(
    (code) =>
      function* (which) {
        const { verdict, format } = yield* offerInput(sink, recoded(input, code), which);
        return verdict === 'accepted' || verdict === 'uninformative' ? format : undefined;
      },
  );
}

function* bestWay(
  sink: Port,
  source: Port | undefined,
  request: FormatRequest,
  wishes: Wishes,
  rejections: Rejections,
): Task<Way | undefined> {
  checkSize('A format', request);
  checkFamily('pad', [request.code]);
  const input = pictureOf(yield* completeFormat(sink, request));
  const ways: Way[] = [];
  for (const walk of yield* source ? walksThrough({ sink, source }, input, wishes) : walksInto(sink, input)) {
    const output = yield* walk('try');
    if (output) ways.push({ output, walk });
  }
  if (ways.length === 0) rejections.note(`The driver does not take ${describeFormat(input)}.`);
  const rankOf = ({ output }: Way): Rank => rankOfFormat({ wishes }, output.code, output);
  const allowed = ways.filter(({ output }) => !rejections.rejects(output, wishes));
  return allowed.sort((a, b) => compareRanks(rankOf(a), rankOf(b)))[0];
}

/**
 * An operator for setting up a pipeline one link at a time, if you want more control than {@link planPipeline} gives.
 * It takes the format that leaves one entity, sets it on the next entity's input (a sink pad or a video node), and
 * emits the format that results. At a video node, the bus code becomes a pixel format that can store it.
 *
 * The kernel starts a stream only if both ends of each link agree, so a format that the sink would adjust is dropped.
 * If there were formats and all were dropped, the result is an {@link OverconstrainedError}.
 *
 * @example
 * ```ts
 * import { carryTo, withMedia } from '@rx-v4l2/core';
 *
 * withMedia('/dev/media0', (media) =>
 *   media.pad('Debayer A', 1).getFormat().pipe(
 *     carryTo(media.pad('Scaler', 0), { source: media.pad('Scaler', 1), constraints: { width: 320, height: 240 } }),
 *     carryTo(media.videoNode('RGB/YUV Capture')),
 *   ),
 * ).subscribe(({ code, width, height }) => console.log(code, width, height)); // RGB3 320 240
 * ```
 */
export function carryTo(sink: Target, options: CarryOptions = {}): OperatorFunction<FormatRequest, Format> {
  const { scope, open } = portOf(sink);
  return pullOperator(scope, function* (input, emit) {
    const which = whichOf({ which: record('options', options, ['source', 'constraints', 'which']).which ?? 'try' });
    const wishes = readConstraints(options.constraints);
    if (wishes.frameRate)
      throw new RangeError(
        "carryTo carries formats only, so its constraints cannot have a frameRate. Negotiate that on the sensor's pad",
      );
    const port = yield* open();
    const source = options.source && (yield* portOf(options.source).open());
    if (source && (source.handle !== port.handle || port.type !== 'pad')) {
      throw new TypeError('options.source must be another pad of the same sub-device, from the same scope');
    }
    checkFamily(port.type, codesOf(wishes));
    const rejections = new Rejections();
    const explain = (refusal?: Error): Error => (rejections.isEmpty && refusal) || rejections.error(nameOf(port));
    function* carry(format: FormatRequest): Task<Format | undefined> {
      const way = yield* bestWay(port, source, format, wishes, rejections);
      if (!way) return undefined;
      const output = yield* way.walk(which);
      if (output?.code === way.output.code && sameSize(output, way.output)) return output;
      rejections.note(`The driver took ${describeFormat(way.output)} in a trial, but not when that was set.`);
      return undefined;
    }
    for (const end of source ? [port, source] : [port]) yield* end.assertExists(undefined, which);

    if (which === 'active') {
      const attempt = (format: FormatRequest): Attempt<Format> => ({
        claim: port.claim,
        save: () => saveAround(port),
        change: () => carry(format),
      });
      yield* transact({ scope, input, emit, attempt, explain });
      return;
    }
    let passed = false;
    for (let format = yield* input.next(); format; format = yield* input.next()) {
      const output = yield* scope.turns.take(port.claim, carry(format));
      passed ||= output !== undefined;
      if (output) emit(output);
    }
    if (!passed && !rejections.isEmpty) throw explain();
  });
}
