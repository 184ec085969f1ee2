import type { Format, Rectangle, Route, SelectionTarget, Size, Which } from '@rx-v4l2/core';
import type { FakeContext, FakePad, FakeSubdev } from '../../declare/types';
import { Decoder } from '../decoder';
import { refuse } from '../driver';
import { Offers, wholeFormat } from '../offers';
import { Rate } from '../rate';
import { fitInside, whole } from '../rectangles';

/** One stream on one pad. */
export interface Slot {
  readonly pad: number;
  readonly stream: number;
  readonly spec: FakePad;
  readonly offers: Offers;
  readonly rate: Rate;
  /** The sink that a source follows. */
  readonly sink?: Slot;
  readonly firstFormat?: Format;
  format: Format | undefined;
  rectangles: Partial<Record<SelectionTarget, Rectangle>>;
}

const ANY = wholeFormat({ code: 'UYVY8_1X16', width: 640, height: 480, colorspace: 'srgb' });

/** The size that reaches a source pad: what its sink's rectangles make of the sink's format. */
const reaching = ({ sink }: Slot): Size | undefined =>
  sink?.format && (sink.rectangles.compose ?? sink.rectangles.crop ?? sink.format);

/** A sub-device's routes, formats and rectangles. The device has one of these, and so has each handle. */
export class SubdevState {
  routes: readonly Route[] | undefined;
  private slots = new Map<string, Slot>();

  constructor(
    private readonly spec: FakeSubdev,
    private readonly which: Which,
    private readonly control: (id: number) => number,
    /** What decides the size of its source pad, whatever is asked. */
    private readonly signal?: Size | Decoder,
  ) {
    this.route(spec.routes, which === 'try');
  }

  find(pad: number, stream: number): Slot | undefined {
    return this.slots.get(`${pad}/${stream}`);
  }

  get all(): Slot[] {
    return [...this.slots.values()];
  }

  streams(pad: number): Slot[] {
    return this.all.filter((slot) => slot.pad === pad);
  }

  context(slot: Pick<Slot, 'sink'>): FakeContext {
    return { which: this.which, sink: slot.sink?.format, control: this.control };
  }

  /** As in the kernel, a new table resets every stream. */
  route(routes: readonly Route[] | undefined, useDefaults = true): void {
    this.routes = routes;
    this.slots = new Map();
    const { pads } = this.spec;
    const sinks = pads.flatMap((pad, index) => (pad.direction === 'sink' ? index : []));
    const sources = pads.flatMap((pad, index) => (pad.direction === 'sink' ? [] : index));
    for (const route of routes?.filter(({ active }) => active) ?? []) {
      const sink = sinks.includes(route.sinkPad)
        ? this.add(route.sinkPad, route.sinkStream, undefined, useDefaults)
        : undefined;
      this.add(route.sourcePad, route.sourceStream, sink, useDefaults);
    }
    if (routes) return;
    const inputs = sinks.map((pad) => this.add(pad, 0, undefined, useDefaults));
    for (const pad of sources) {
      const follows = pads[pad]?.follows;
      this.add(
        pad,
        0,
        inputs.find((sink) => (follows === undefined ? sink.format : sink.pad === follows)),
        useDefaults,
      );
    }
  }

  setFormat(slot: Slot, request: Format): Format {
    if (slot.offers.has('fixed-format')) refuse('ENOTTY');
    const format = this.store(slot, this.choose(slot, request));
    if (!slot.sink) {
      slot.rectangles = {
        ...slot.rectangles,
        ...(slot.spec.crops && { crop: whole(format) }),
        ...(slot.spec.scales && { compose: whole(format) }),
      };
    }
    this.propagate(slot, true);
    return format;
  }

  /** Gives the pads of a receiver the size that it has just been set to. */
  followSignal(): void {
    for (const slot of this.all) if (slot.format && !slot.sink) this.store(slot, this.choose(slot, slot.format));
  }

  /** `format` is the one that the rectangles follow from. */
  getSelection(slot: Slot, target: SelectionTarget, format = slot.format): Rectangle {
    const { spec } = slot;
    const derived = format && {
      ...(spec.crops && { 'crop-bounds': whole(reaching(slot) ?? format) }),
      ...(typeof spec.selections === 'function' && spec.selections(format, this.context(slot))),
    };
    return derived?.[target as 'crop'] ?? slot.rectangles[target] ?? refuse('EINVAL');
  }

  setSelection(slot: Slot, target: SelectionTarget, request: Rectangle): Rectangle {
    const { spec, format } = slot;
    if (target !== 'crop' && target !== 'compose') refuse('EINVAL');
    if (!format || !(target === 'crop' ? spec.crops : spec.scales && spec.direction === 'sink')) refuse('EINVAL');
    const smallest = slot.offers.fit(this.context(slot), { ...format, width: 1, height: 1 });
    const incoming = (target === 'crop' ? reaching(slot) : slot.rectangles.crop) ?? format;
    const answer =
      target === 'crop'
        ? fitInside(request, incoming, smallest)
        : fitInside(whole(request), { width: 16384, height: 16384 }, smallest);
    const context = { ...this.context(slot), sink: slot.sink?.format ?? format, target, request, incoming };
    const rectangle = spec.adjustSelection?.(answer, context) ?? answer;
    const compose = spec.scales && !slot.sink && { compose: whole(rectangle) };
    slot.rectangles = { ...slot.rectangles, ...compose, [target]: rectangle };
    if (slot.sink && !spec.scales) this.store(slot, { ...format, width: rectangle.width, height: rectangle.height });
    this.propagate(slot, false);
    return rectangle;
  }

  private add(pad: number, stream: number, sink: Slot | undefined, useDefaults: boolean): Slot {
    const known = this.find(pad, stream);
    if (known) return known;
    const spec = { ...this.spec.pads[pad], ...this.spec.pads[pad]?.streams?.[stream] };
    const offers = new Offers(spec);
    const context = this.context({ sink });
    const declared = (useDefaults ? spec.defaultFormat : undefined) ?? spec.format;
    const rectangles = typeof spec.selections === 'object' ? spec.selections : {};
    const slot = { pad, stream, spec, offers, sink, rectangles, format: undefined, rate: new Rate(offers, undefined) };
    const format =
      declared === undefined && sink?.format
        ? this.choose(slot, undefined)
        : declared === null
          ? undefined
          : this.withSignal(offers.first(context, declared) ?? ANY);
    const own = format && {
      ...(spec.crops && { crop: whole(format) }),
      ...(spec.scales && spec.direction === 'sink' && { compose: whole(format) }),
    };
    const added = {
      ...slot,
      firstFormat: format,
      format,
      rectangles: { ...own, ...rectangles },
      rate: new Rate(offers, offers.firstInterval(context, format)),
    };
    this.slots.set(`${pad}/${stream}`, added);
    return added;
  }

  /** A source pad takes its code and size from its sink, except where it converts or scales. */
  private choose(slot: Slot, request: Format | undefined): Format {
    const { spec, offers, sink } = slot;
    const context = this.context(slot);
    if (!sink?.format) return this.withSignal(offers.adjust(context, offers.fit(context, request ?? ANY), request));
    const { width, height } = (spec.crops ? slot.rectangles.crop : undefined) ?? reaching(slot) ?? sink.format;
    const fitted = offers.fit(context, request ?? { ...sink.format, width, height });
    const size = spec.scales && request ? fitted : { width, height };
    const code = spec.converts ? fitted.code : sink.format.code;
    return offers.adjust(context, { ...sink.format, code, width: size.width, height: size.height }, request);
  }

  private withSignal(format: Format): Format {
    if (this.signal instanceof Decoder) return this.signal.resize(format);
    return this.signal ? { ...format, width: this.signal.width, height: this.signal.height } : format;
  }

  private store(slot: Slot, format: Format): Format {
    const isResized = format.width !== slot.format?.width || format.height !== slot.format.height;
    if (isResized) slot.rate.resize(this.context(slot), format);
    return (slot.format = format);
  }

  /** A scaler keeps its output size when only a rectangle changes. */
  private propagate(sink: Slot, resetsScalers: boolean): void {
    for (const slot of this.slots.values()) {
      if (slot.sink !== sink || !slot.format) continue;
      if (slot.spec.crops) slot.rectangles = { ...slot.rectangles, crop: whole(reaching(slot) ?? slot.format) };
      if (resetsScalers || !slot.spec.scales) this.store(slot, this.choose(slot, undefined));
    }
  }
}
