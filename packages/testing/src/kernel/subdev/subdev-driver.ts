import type { Format, Fraction, Rectangle, SelectionTarget, Size } from '@rx-v4l2/core';
import { constants as c, names, readBusFormat, writeBusFormat, type IoctlName } from '@rx-v4l2/ioctl';
import type { FakeSubdev } from '../../declare/types';
import { brokenTrial, EMPTY_FORMAT, EMPTY_RECTANGLE } from '../broken-trials';
import { Controls } from '../controls';
import { Decoder } from '../decoder';
import { refuse, versionNumber, type Driver, type File, type Handlers, type Host } from '../driver';
import { Receiver } from '../receiver';
import { missingOperations } from './operations';
import { routingHandlers } from './routing';
import { SubdevState, type Slot } from './subdev-state';

type Address = Record<'pad' | 'stream' | 'which', number>;

/** What belongs to one open handle. */
interface Session {
  readonly trial: SubdevState;
  capabilities: number;
}

export class SubdevDriver implements Driver {
  readonly controls: Controls;
  readonly active: SubdevState;
  /** For each pad, how many streams run through it. */
  readonly streams: number[];
  private readonly receiver: Receiver | Decoder | undefined;
  private readonly hasStreams: boolean;
  private readonly missing: readonly IoctlName[];

  constructor(
    private readonly host: Host,
    readonly spec: FakeSubdev,
  ) {
    this.controls = new Controls(host, spec, (id) => this.changed(id));
    this.streams = spec.pads.map(() => 0);
    this.receiver = Receiver.of(spec) ?? Decoder.of(spec);
    this.active = new SubdevState(spec, 'active', this.controls.read, this.receiver);
    // Routes come and go, so each pad is judged as if it had one.
    const unrouted = new SubdevState({ ...spec, routes: undefined }, 'active', this.controls.read);
    this.missing = missingOperations(unrouted).filter((name) => missingOperations(this.active).includes(name));
    this.hasStreams = host.hasStreams && !spec.withholds?.includes('streams');
  }

  open(wake: () => void): File {
    const session = { trial: new SubdevState(this.spec, 'try', this.controls.read, this.receiver), capabilities: 0 };
    const file = this.controls.open(wake);
    const handlers = {
      ...file.handlers,
      ...this.capabilityHandlers(session),
      ...this.listHandlers(session),
      ...this.settingHandlers(session),
      ...this.receiver?.handlers((commit) => {
        if (this.spec.readOnly) refuse('EPERM');
        commit();
        this.active.followSignal();
      }),
      ...(this.hasStreams &&
        this.spec.routes &&
        routingHandlers(this.host.abi, this.spec, (which, sets) => this.stateFor(session, which, sets))),
      ...Object.fromEntries(this.missing.map((name) => [name, undefined])),
    };
    return { ...file, handlers };
  }

  private changed(id?: number): void {
    const formats = this.spec.pads.map((_, pad) => this.active.streams(pad)[0]?.format);
    const format = formats.at(-1);
    const { read: control, update } = this.controls;
    if (format) this.spec.onChange?.({ id, format, formats, control, update });
  }

  private matchBlanking({ width, height }: Size, { numerator, denominator }: Fraction): void {
    const { V4L2_CID_PIXEL_RATE: pixelRate, V4L2_CID_HBLANK: horizontal, V4L2_CID_VBLANK: vertical } = c;
    if (![pixelRate, horizontal, vertical].every((id) => this.spec.controls?.some((one) => one.id === id))) return;
    const { read, update } = this.controls;
    const lines = (read(pixelRate) * numerator) / denominator / (width + read(horizontal));
    if (!(lines > 0 && lines < Infinity)) return;
    update(vertical, { value: Math.round(lines) - height });
    // Where blanking alone cannot reach the rate, a driver runs its clock faster.
    const shortfall = (height + read(vertical)) / lines;
    const clock = Math.round(read(pixelRate) * shortfall);
    if (Math.abs(shortfall - 1) > 0.02) update(pixelRate, { min: 1, max: 2 ** 40, value: clock });
  }

  private stateFor(session: Session, which: number, sets: boolean, pad?: number): SubdevState {
    if (which === c.V4L2_SUBDEV_FORMAT_TRY) return session.trial;
    if (sets && this.spec.readOnly) refuse('EPERM');
    if (which !== c.V4L2_SUBDEV_FORMAT_ACTIVE) refuse('EINVAL');
    // A sub-device with routes locks only the pads that its streams pass.
    const counts = pad !== undefined && this.spec.routes ? [this.streams[pad]] : this.streams;
    const isLax = pad !== undefined && this.spec.pads[pad]?.quirks?.includes('settable-while-streaming');
    return sets && !isLax && counts.some(Boolean) ? refuse('EBUSY') : this.active;
  }

  private locate(session: Session, at: Address, sets = false): [SubdevState, Slot] {
    if (!(session.capabilities & c.V4L2_SUBDEV_CLIENT_CAP_STREAMS)) at.stream = 0;
    const state = this.stateFor(session, at.which, sets, at.pad);
    return [state, state.find(at.pad, at.stream) ?? refuse('EINVAL')];
  }

  private capabilityHandlers(session: Session): Handlers {
    const { spec, host, hasStreams } = this;
    return {
      VIDIOC_SUBDEV_QUERYCAP: (to) => {
        to.version = versionNumber(host.version);
        to.capabilities =
          (spec.readOnly ? c.V4L2_SUBDEV_CAP_RO_SUBDEV : 0) |
          (hasStreams && spec.routes ? c.V4L2_SUBDEV_CAP_STREAMS : 0);
      },
      VIDIOC_SUBDEV_S_CLIENT_CAP: (to) => {
        if (!host.hasClientCapabilities) refuse('ENOTTY');
        const intervals = spec.withholds?.includes('tryIntervals') ? 0 : c.V4L2_SUBDEV_CLIENT_CAP_INTERVAL_USES_WHICH;
        to.capabilities &= BigInt(intervals | (hasStreams ? c.V4L2_SUBDEV_CLIENT_CAP_STREAMS : 0));
        session.capabilities = Number(to.capabilities);
      },
    };
  }

  private listHandlers(session: Session): Handlers {
    return {
      VIDIOC_SUBDEV_ENUM_MBUS_CODE: (to) => {
        const [state, slot] = this.locate(session, to);
        const { code, flags = 0 } = slot.offers.entry(slot.offers.listed(state.context(slot)), to.index);
        Object.assign(to, { code, flags });
      },
      VIDIOC_SUBDEV_ENUM_FRAME_SIZE: (to) => {
        const [state, slot] = this.locate(session, to);
        const size = slot.offers.entry(slot.offers.sizes(state.context(slot), to.code), to.index);
        [to.min_width, to.max_width] =
          size.type === 'discrete' ? [size.width, size.width] : [size.minWidth, size.maxWidth];
        [to.min_height, to.max_height] =
          size.type === 'discrete' ? [size.height, size.height] : [size.minHeight, size.maxHeight];
      },
      VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL: (to) => {
        const [state, slot] = this.locate(session, to);
        const interval = slot.offers.entry(slot.offers.intervals(state.context(slot), to.code, to), to.index);
        const { numerator, denominator } = interval.type === 'discrete' ? interval : interval.min;
        Object.assign(to.interval, { numerator, denominator });
      },
    };
  }

  private locateInterval(session: Session, at: Address, sets: boolean): [SubdevState, Slot] {
    if (!(session.capabilities & c.V4L2_SUBDEV_CLIENT_CAP_INTERVAL_USES_WHICH)) at.which = c.V4L2_SUBDEV_FORMAT_ACTIVE;
    const [state, slot] = this.locate(session, at, sets);
    return state !== this.active && slot.offers.has('no-interval-trials') ? refuse('EINVAL') : [state, slot];
  }

  /** What a quirk answers in place of a format's trial, if the pad has such a quirk. */
  private brokenFormat(state: SubdevState, slot: Slot, request?: Format): Format | undefined {
    if (state === this.active || !slot.format) return undefined;
    if (slot.sink && slot.offers.has('trials-do-not-follow')) return slot.firstFormat;
    const active = (): Format => this.active.find(slot.pad, slot.stream)?.format ?? refuse('EINVAL');
    return brokenTrial(slot.offers, { request, empty: EMPTY_FORMAT, active });
  }

  private brokenRectangle(
    state: SubdevState,
    slot: Slot,
    target: SelectionTarget,
    request?: Rectangle,
  ): Rectangle | undefined {
    if (state === this.active) return undefined;
    const active = (): Rectangle =>
      this.active.getSelection(this.active.find(slot.pad, slot.stream) ?? refuse('EINVAL'), target);
    return brokenTrial(slot.offers, { request, empty: EMPTY_RECTANGLE, active });
  }

  private settingHandlers(session: Session): Handlers {
    return {
      VIDIOC_SUBDEV_G_FMT: (to) => {
        const [state, slot] = this.locate(session, to);
        writeBusFormat(to.format, this.brokenFormat(state, slot) ?? slot.format ?? refuse('EINVAL'));
      },
      VIDIOC_SUBDEV_S_FMT: (to) => {
        const [state, slot] = this.locate(session, to, true);
        const request = slot.format ? readBusFormat(to.format) : refuse('EINVAL');
        writeBusFormat(to.format, this.brokenFormat(state, slot, request) ?? state.setFormat(slot, request));
        if (state === this.active) this.changed();
      },
      VIDIOC_SUBDEV_G_FRAME_INTERVAL: (to) =>
        Object.assign(to.interval, this.locateInterval(session, to, false)[1].rate.get()),
      VIDIOC_SUBDEV_S_FRAME_INTERVAL: (to) => {
        const [state, slot] = this.locateInterval(session, to, true);
        const { numerator, denominator } = to.interval;
        Object.assign(to.interval, slot.rate.set(state.context(slot), slot.format, { numerator, denominator }));
        if (state === this.active && slot.format && slot.offers.has('blanking-follows-interval'))
          this.matchBlanking(slot.format, to.interval);
      },
      VIDIOC_SUBDEV_G_SELECTION: (to) => {
        const [state, slot] = this.locate(session, to);
        const { format } =
          (slot.offers.has('active-crop-in-trials') && this.active.find(slot.pad, slot.stream)) || slot;
        const target = names.selectionTarget.name(to.target);
        Object.assign(to.r, this.brokenRectangle(state, slot, target) ?? state.getSelection(slot, target, format));
      },
      VIDIOC_SUBDEV_S_SELECTION: (to) => {
        const [state, slot] = this.locate(session, to, true);
        const { left, top, width, height } = to.r;
        const [target, request] = [names.selectionTarget.name(to.target), { left, top, width, height }];
        Object.assign(
          to.r,
          this.brokenRectangle(state, slot, target, request) ?? state.setSelection(slot, target, request),
        );
      },
    };
  }
}
