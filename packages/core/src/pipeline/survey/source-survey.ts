import type { Code, Format } from '@rx-v4l2/ioctl';
import type { Port } from '../../device/port';
import { getTimings } from '../../device/signal';
import { getStandard } from '../../device/standard';
import { ModeTree } from '../../enumeration/modes';
import { keptColorimetry } from '../../formats/colorimetry';
import { familyOf } from '../../formats/traits';
import { blankingControls, topRateEstimator } from '../../negotiation/blanking';
import { aim, codesOf, type Wishes } from '../../negotiation/constraints';
import { fitInterval, nearestRate, USUAL_RATE } from '../../negotiation/fit-interval';
import { allowsRate, RATE_SLACK } from '../../negotiation/fitness';
import { completeFormat, tryWithin } from '../../negotiation/proposal';
import { rateMethod, readRate, type RateMethod } from '../../negotiation/rate';
import { Memo } from '../../runtime/memo';
import { ifAccepted } from '../../runtime/optional';
import type { Task } from '../../runtime/task';
import { receptionAt, type Reception } from '../../transaction/follow-signal';
import { sameData, sameSize, sizeOf } from '../../values/agreement';
import { intervalOfSignal, sameTimings } from '../../values/dv-timings';
import { isKnown, toFrameRate } from '../../values/fraction';
import { showSize } from '../../values/text';
import { frameOfStandard, intervalOfStandard, isOneField } from '../../values/tv-standard';
import type { Fraction, Mode, Rectangle, Size } from '../../values/types';
import { sensorArea } from './field-of-view';
import { tryFormat } from './trial';
import { trustOfOrigin } from './trust';

/** What is known of a mode's frame rate before it is applied. */
export interface ModeRate {
  /** The interval that it will have, of those on offer the nearest to the wishes. */
  readonly interval?: Fraction;
  /** The most frames a second that it can give. Without `interval` this is only an estimate. */
  readonly top?: number;
  /** A raw sensor lists this interval, but its real rate follows from its blanking controls, which may not reach it. */
  readonly isUnproven?: boolean;
  /** No listed rate will do, so it is to be reached by the blanking controls alone. */
  readonly needsBlanking?: boolean;
}

interface Facts extends Reception {
  readonly active?: Format;
  readonly area?: Rectangle;
  readonly method?: RateMethod;
  /** The size that a decoder will send once it has been set to `standard`, if it is set to another now. */
  readonly nextSize?: Size;
  readonly estimateTop?: (size: Size) => number;
  /** Its trials show nothing, so it is taken to have the modes that it lists, or else only its present size. */
  readonly isBlind: boolean;
}

/** What a receiver or a decoder is set to. One that is streaming keeps that, whatever it sees. */
function* receptionInUse({ handle }: Port): Task<Reception> {
  const signal = yield* ifAccepted(getTimings(handle));
  return signal ? { signal } : { standard: yield* ifAccepted(getStandard(handle)) };
}

function* sizeAfterChange({ handle }: Port, active: Format, { standard }: Reception): Task<Size | undefined> {
  if (!standard || standard === (yield* getStandard(handle))) return undefined;
  const { height } = frameOfStandard(standard);
  return { width: active.width, height: isOneField(active.field) ? height / 2 : height };
}

/** The codes, sizes, rates and views of a sensor or a receiver, asked once however many paths begin at it. */
export class SourceSurvey {
  private readonly tree: ModeTree;
  private readonly lists = new Memo<Mode[]>();
  private readonly formats = new Memo<Format | undefined>();
  private readonly rates = new Memo<ModeRate>();
  private readonly crops = new Map<string, Rectangle | undefined>();

  /** A source that is streaming offers only what it sends now. */
  private constructor(
    private readonly port: Port,
    private readonly wishes: Wishes,
    private readonly isRunning: boolean,
    readonly facts: Facts,
  ) {
    this.tree = new ModeTree(port, facts.isBlind ? 'active' : 'try');
  }

  /** Throws if the source is a receiver that has no signal. */
  static *open(port: Port, wishes: Wishes, isRunning: boolean): Task<SourceSurvey> {
    const active = yield* ifAccepted(port.getFormat('active'));
    const reception = yield* isRunning ? receptionInUse(port) : receptionAt(port);
    const nextSize = active && (yield* sizeAfterChange(port, active, reception));
    const method = (reception.signal ?? reception.standard) ? 'signal' : yield* rateMethod(port);
    const estimateTop = method === 'blanking' && active ? yield* topRateEstimator(port.handle, active) : undefined;
    const area = yield* sensorArea(port);
    const isBlind = !isRunning && (yield* trustOfOrigin(port, active)) !== 'sound';
    return new SourceSurvey(port, wishes, isRunning, {
      ...reception,
      active,
      area,
      method,
      nextSize,
      estimateTop,
      isBlind,
    });
  }

  /**
   * The codes that the source can send. `mayBeAsked` says that the request's codes are bus codes, not pixel formats. They
   * are then included if the driver lists no codes, since it may still take them.
   */
  *codes(mayBeAsked: boolean): Task<Mode[]> {
    const { active } = this.facts;
    if (this.isRunning) return active ? [{ code: active.code }] : [];
    const listed = yield* this.list('codes', (add) => this.tree.codes(add));
    const asked = listed[0]?.unlisted && mayBeAsked ? codesOf(this.wishes).map((code) => ({ code })) : [];
    return [...asked, ...listed];
  }

  *sizes(mode: Mode): Task<Mode[]> {
    const { active, signal, nextSize, isBlind } = this.facts;
    const only = (size: Size): Mode => ({ code: mode.code, size: { type: 'discrete', ...sizeOf(size) } });
    if (nextSize) return [only(nextSize)];
    const isSet = signal && sameTimings(signal, yield* getTimings(this.port.handle));
    if (active && (this.isRunning || isSet)) return [only(active)];
    // Some receivers send an interlaced signal as whole frames, and others as one field after another.
    if (signal) return [only(signal), ...(signal.interlaced ? [only({ ...signal, height: signal.height / 2 })] : [])];
    const modes = yield* this.list(mode, (add) => this.tree.sizes(mode, add));
    if (isBlind) return modes.map((one) => (one.size || !active ? one : only(active)));
    for (const { size } of this.facts.area ? modes : []) {
      if (size?.type !== 'discrete' || this.crops.has(showSize(size))) continue;
      const format = yield* this.tryMode({ code: mode.code, size }, size);
      const isListed = format !== undefined && sameSize(format, size);
      if (isListed) this.crops.set(showSize(size), yield* ifAccepted(this.port.getSelection('crop', 'try')));
    }
    return modes;
  }

  /** Whether at this size it sends the two fields of each frame one after the other. */
  sendsFields({ height }: Size): boolean {
    const { active, signal } = this.facts;
    return signal ? signal.interlaced && height < signal.height : active?.field === 'alternate';
  }

  /** What the source makes of a mode at a size, if it keeps the code. */
  format(mode: Mode, size: Size): Task<Format | undefined> {
    return this.formats.get([mode.code, size.width, size.height], () => this.tryMode(mode, size));
  }

  rate(code: Code, size: Size): Task<ModeRate> {
    return this.rates.get([code, size.width, size.height], () => this.findRate(code, size));
  }

  /**
   * The part of the sensor that a mode reads out, if the driver tells. Some answer a trial with the active mode's crop,
   * so a crop that is the same in every mode is believed only of the active one.
   */
  cropOf(size: Size): Rectangle | undefined {
    const crop = this.crops.get(showSize(size));
    const varies = [...this.crops.values()].some((other) => !sameData(other, crop));
    const { active } = this.facts;
    return varies || (active && sameSize(active, size)) ? crop : undefined;
  }

  /** How much of the sensor a mode shows, from 0 to 1. Where the driver does not tell, as much as its shape allows. */
  shareOf(size: Size): number {
    const [crop, { area }] = [this.cropOf(size), this.facts];
    if (!area || area.width * area.height === 0) return 1;
    if (crop) return Math.min((crop.width * crop.height) / (area.width * area.height), 1);
    const shape = (size.width * area.height) / (size.height * area.width) || 1;
    return Math.min(shape, 1 / shape);
  }

  private *tryMode(mode: Mode, size: Size): Task<Format | undefined> {
    const { port, wishes } = this;
    const { active, signal, nextSize } = this.facts;
    if (this.isRunning) return active;
    const kept = active && { field: active.field, ...keptColorimetry(active, mode.code) };
    const request = yield* completeFormat(port, { ...kept, code: mode.code, ...sizeOf(size) });
    let format: Format | undefined = request;
    if (!this.facts.isBlind)
      format = yield* (signal ?? nextSize)
        ? tryFormat(port, request)
        : ifAccepted(tryWithin(port, request, mode.size, wishes));
    if (format?.code !== mode.code) return undefined;
    // A decoder answers for its old standard until it is given the new one.
    if (nextSize) return { ...format, ...nextSize };
    // A size of 0x0 means that the pad was never set up. It is no picture to plan with.
    if (!signal) return format.width > 0 && format.height > 0 ? format : undefined;
    if (active && sameSize(active, size)) return format;
    // A receiver answers with the size of its old timings until it is given the new ones.
    return { ...format, ...sizeOf(size), field: size.height < signal.height ? 'alternate' : 'none' };
  }

  private *findRate(code: Code, size: Size): Task<ModeRate> {
    const { port, wishes } = this;
    const { method, signal, standard, estimateTop } = this.facts;
    const fixed = (interval: Fraction | undefined): ModeRate =>
      interval && isKnown(interval) ? { interval, top: toFrameRate(interval) } : {};
    if (signal) return fixed(intervalOfSignal(signal));
    if (standard) return fixed(intervalOfStandard(standard));
    if (this.isRunning) return fixed(yield* readRate(port, { code, ...sizeOf(size) }));
    if (method !== 'interval') return { top: estimateTop?.(size) };

    const mode: Mode = { code, size: { type: 'discrete', ...sizeOf(size) } };
    const listed = (yield* this.list([mode], (add) => this.tree.intervals(mode, add))).flatMap(
      (one) => one.interval ?? [],
    );
    // With no rate asked for, one is still chosen: the old one may be impossible at the new size.
    const offers = listed.flatMap((interval) => fitInterval(interval, wishes) ?? []);
    const rates = listed.map((interval) => toFrameRate(interval.type === 'discrete' ? interval : interval.min));
    const interval = nearestRate(offers, aim(wishes.frameRate, USUAL_RATE), wishes);
    const top = Math.max(...rates);
    // A sensor may go slower than any rate that it lists, which only applying can tell.
    const isTooFast = Math.min(...rates) * (1 - RATE_SLACK) > aim(wishes.frameRate, Infinity);
    const isOpen = isTooFast && listed.every(({ type }) => type === 'discrete');
    if (!interval) return {};
    const isRaw = familyOf(code) === 'bayer';
    const isUnlisted = !allowsRate(interval, wishes) && aim(wishes.frameRate, USUAL_RATE) < top;
    if (isRaw && isUnlisted && (yield* blankingControls(port.handle))) return { top, needsBlanking: true };
    if (isOpen && (new Set(rates).size === 1 || !allowsRate(interval, wishes))) return { top };
    return { interval, top, isUnproven: isRaw };
  }

  private list(key: unknown, walk: (add: (mode: Mode) => void) => Task): Task<Mode[]> {
    return this.lists.get(key, function* () {
      const modes: Mode[] = [];
      yield* ifAccepted(walk((mode) => void modes.push(mode)));
      return modes;
    });
  }
}
