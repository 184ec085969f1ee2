import type { Format, FormatRequest } from '@rx-v4l2/ioctl';
import type { OperatorFunction } from 'rxjs';
import { NodePort } from '../device/node-port';
import { checkFamily, nameOf, type Port } from '../device/port';
import { portOf, type Target } from '../device/target';
import { codesOf, readConstraints, type Constraints, type Wishes } from '../negotiation/constraints';
import { fitSize } from '../negotiation/fit-size';
import { codeRank, distance } from '../negotiation/fitness';
import { Misses } from '../negotiation/misses';
import { completeFormat, offerFormat } from '../negotiation/proposal';
import { ifAccepted } from '../runtime/optional';
import { pullOperator } from '../runtime/pull-operator';
import type { Task } from '../runtime/task';
import { saveAround } from '../transaction/saved-state';
import { transact, type Attempt } from '../transaction/transaction';
import { agree, sameSize } from '../values/agreement';
import { checkSize, record, whichOf } from '../values/arguments';
import { describeFormat } from '../values/text';
import type { Which } from '../values/types';
import { passesThrough, pictureOf, storedAs, tryOnPad, type Pass } from './plan/passes';

/** How {@link carryTo} carries a format. */
export interface CarryOptions {
  /** A source pad of the same sub-device. With it, what is emitted is the format that comes out there. */
  readonly source?: Target;
  /** What should come out of `source`, or be stored by a video node. It is how a scaler or a converter is steered. */
  readonly constraints?: Constraints;
  /** `'try'` unless given. With `'active'`, the first format that can be carried is applied, and the result completes. */
  readonly which?: Which;
}

function* waysInto(sink: Port, source: Port | undefined, input: Format, wishes: Wishes): Task<Pass[]> {
  if (source) return yield* passesThrough(sink, source, input, fitSize(undefined, wishes, { usual: input }));
  const passes: Pass[] = [];
  for (const code of sink instanceof NodePort ? yield* storedAs(sink, input.code) : [input.code]) {
    const answer = yield* tryOnPad(sink, { ...input, code });
    if (answer && agree({ ...input, code }, answer)) passes.push({ sink: answer, source: answer });
  }
  return passes;
}

function* bestWay(
  sink: Port,
  source: Port | undefined,
  request: FormatRequest,
  wishes: Wishes,
  misses: Misses,
): Task<Pass | undefined> {
  checkSize('A format', request);
  checkFamily('pad', [request.code]);
  const input = pictureOf(yield* completeFormat(sink, request));
  const passes = yield* waysInto(sink, source, input, wishes);
  if (passes.length === 0) misses.note(`It does not take ${describeFormat(input)}.`);
  const [best] = passes
    .filter((pass) => !misses.rejects(pass.source, wishes))
    .sort(
      (a, b) =>
        distance(a.source, wishes) - distance(b.source, wishes) ||
        codeRank(a.source.code, wishes) - codeRank(b.source.code, wishes),
    );
  return best;
}

function* setPass(sink: Port, source: Port | undefined, pass: Pass, which: Which): Task<Format | undefined> {
  let format = pass.sink && (yield* offerFormat(sink, pass.sink, which));
  if (format && pass.sink && !agree(pass.sink, format)) return undefined;
  if (pass.crop) yield* sink.setSelection('crop', pass.crop, which);
  if (pass.compose) yield* sink.setSelection('compose', pass.compose, which);
  if (source) format = (yield* ifAccepted(offerFormat(source, pass.source, which))) ?? pass.source;
  return format?.code === pass.source.code && sameSize(format, pass.source) ? format : undefined;
}

/**
 * Carries each format across one link by hand: sets it on a sink pad or a video node, and emits what comes out. A
 * format that the sink would change is dropped, since the kernel would refuse that link. At a video node, the bus code
 * becomes a pixel format. If formats came and none could be carried, the result is an `OverconstrainedError`.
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
    if (wishes.frameRate) throw new RangeError('carryTo carries formats only. Ask the sensor for the frameRate');
    const port = yield* open();
    const source = options.source && (yield* portOf(options.source).open());
    if (source && (source.handle !== port.handle || port.type !== 'pad')) {
      throw new TypeError('options.source must be another pad of the same sub-device, from the same scope');
    }
    checkFamily(port.type, codesOf(wishes));
    const misses = new Misses();
    const explain = (refusal?: Error): Error => (misses.isEmpty && refusal) || misses.error(nameOf(port));
    function* carry(format: FormatRequest): Task<Format | undefined> {
      const pass = yield* bestWay(port, source, format, wishes, misses);
      return pass && (yield* setPass(port, source, pass, which));
    }
    for (const end of source ? [port, source] : [port]) yield* end.assertExists(undefined, which);

    if (which === 'active') {
      const attempt = (format: FormatRequest): Attempt<Format> => ({
        claim: port.claim,
        save: () => saveAround(port),
        change: () => carry(format),
      });
      return yield* transact({ scope, input, emit, attempt, explain });
    }
    let passed = false;
    for (let format; (format = yield* input.next());) {
      const output = yield* scope.turns.take(port.claim, carry(format));
      passed ||= output !== undefined;
      if (output) emit(output);
    }
    if (!passed && !misses.isEmpty) throw explain();
  });
}
