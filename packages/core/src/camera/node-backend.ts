import { codeValue, type Code } from '@rx-v4l2/ioctl';
import { collect } from '../device/list';
import type { NodePort } from '../device/node-port';
import { getTimings } from '../device/signal';
import { getStandard } from '../device/standard';
import { ModeTree } from '../enumeration/modes';
import { pictureFirst } from '../formats/preference';
import { longestSides, type Wishes } from '../negotiation/constraints';
import { negotiateOn } from '../negotiation/negotiate';
import { completeFormat, offerFormat } from '../negotiation/proposal';
import { framingOf } from '../pipeline/plan/node-framing';
import { Memo } from '../runtime/memo';
import { ifAccepted } from '../runtime/optional';
import { ready, type Task } from '../runtime/task';
import { receptionAt, sizeReceived } from '../transaction/follow-signal';
import { sameData, sameSize, sizeOf } from '../values/agreement';
import { showSize } from '../values/text';
import type { FrameSize, Mode, Settings, Size } from '../values/types';
import { byArea, cameraSize, COMMON_SIZES, fitsIn, largestOf, ratesOf, type CameraSize } from './sizes';
import type { CameraBackend } from './backend';

/** A range is only a hint, so the common sizes in it are put to the driver. One that lists nothing has its current size. */
function* sizesIn(node: NodePort, code: Code, range: FrameSize | undefined): Task<Size[]> {
  const signal = sizeReceived(yield* receptionAt(node));
  const top = sizeOf(signal ?? (range ? largestOf(range) : yield* node.getFormat()));
  const sizes: Size[] = [];
  for (const size of [top, ...COMMON_SIZES.filter((one) => fitsIn(one, top) || !(range ?? signal))]) {
    const answer = yield* ifAccepted(offerFormat(node, yield* completeFormat(node, { code, ...size }), 'try'));
    // Where there are no trials the request itself comes back, without the planes that a driver would fill in.
    if (size === top && signal) sizes.push(size);
    else if (answer && (size === top || (answer.planes && sameSize(answer, size)))) sizes.push(sizeOf(answer));
  }
  return sizes;
}

function* sizesOf(node: NodePort): Task<CameraSize[]> {
  const tree = new ModeTree(node, 'active');
  const modes: Mode[] = [];
  yield* tree.codes((code) => tree.sizes(code, (mode) => void modes.push(mode)));
  const ranges = new Memo<Size[]>();
  const rows = new Map<string, { size: Size; rates: Map<Code, number[]> }>();
  for (const { code, size: offer } of modes.sort((a, b) => pictureFirst(a.code) - pictureFirst(b.code))) {
    const sizes = offer?.type === 'discrete' ? [offer] : yield* ranges.get([offer], () => sizesIn(node, code, offer));
    for (const size of sizes) {
      const row = rows.get(showSize(size)) ?? { size, rates: new Map<Code, number[]>() };
      rows.set(showSize(size), row);
      row.rates.set(code, ratesOf(yield* collect(node.intervals(), { code: codeValue(code), ...sizeOf(size) })));
    }
  }
  return [...rows.values()]
    .map(({ size, rates }) =>
      cameraSize(
        size,
        [...rates].map(([code, frameRates]) => ({ code, frameRates })),
      ),
    )
    .sort(byArea);
}

/** A capture card's scaler can make a picture larger than its signal, which is not what `'max'` is for. */
function* withoutEnlarging(node: NodePort, wishes: Wishes): Task<Wishes> {
  const sides = longestSides(wishes);
  const signal = sides.length > 0 ? sizeReceived(yield* receptionAt(node)) : undefined;
  if (!signal) return wishes;
  return { ...wishes, ...Object.fromEntries(sides.map((side) => [side, { ideal: signal[side], max: signal[side] }])) };
}

/** Has a capture card's picture fill its frame. A crop that someone chose for a digital signal is theirs to keep. */
function* fillFrame(node: NodePort, settings: Settings): Task {
  const signal = yield* ifAccepted(getTimings(node.handle));
  const standard = signal ? undefined : yield* ifAccepted(getStandard(node.handle));
  for (const { target, rectangle } of yield* framingOf(node, settings, { signal, standard })) {
    if ((signal && target === 'crop') || sameData(yield* node.getSelection(target), rectangle)) continue;
    yield* ifAccepted(node.setSelection(target, rectangle));
  }
}

/** A webcam or a capture card. */
export function nodeBackend(node: NodePort): CameraBackend {
  return {
    *configure(wishes) {
      const goal = { wishes: yield* withoutEnlarging(node, wishes), wantsPicture: true };
      const settings = yield* negotiateOn(node, goal);
      yield* node.handle.scope.turns.take(node.claim, fillFrame(node, settings));
      return { node, settings };
    },
    sizes: () => node.handle.scope.turns.take(node.claim, sizesOf(node)),
    controlNodes: () => ready([node.handle]),
  };
}
