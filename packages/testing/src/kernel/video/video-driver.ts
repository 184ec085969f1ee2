import type { Format } from '@rx-v4l2/core';
import {
  eventTypes,
  codeName,
  codeValue,
  constants as c,
  ioctls,
  names,
  readNodeFormat,
  writeNodeFormat,
} from '@rx-v4l2/ioctl';
import type { FakeCapture, FakeContext, FakeVideoNode } from '../../declare/types';
import { paintScene } from '../../scene/paint-scene';
import { layoutFor } from '../../scene/store-picture';
import { brokenTrial, EMPTY_FORMAT } from '../broken-trials';
import { Controls } from '../controls';
import { refuse, versionNumber, type ArgumentOf, type Driver, type File, type Handlers, type Host } from '../driver';
import type { Listed, Offers } from '../offers';
import { Rate } from '../rate';
import { fitInside, whole } from '../rectangles';
import { BufferQueue } from './buffer-queue';
import { paintBars } from './colour-bars';
import { Inputs } from './inputs';
import { isCompressed, planesOf } from './pixels';

/** Each role's capability and buffer type: single-planar, then multi-planar. */
const roles = {
  capture: [
    [c.V4L2_CAP_VIDEO_CAPTURE, c.V4L2_BUF_TYPE_VIDEO_CAPTURE],
    [c.V4L2_CAP_VIDEO_CAPTURE_MPLANE, c.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE],
  ],
  output: [
    [c.V4L2_CAP_VIDEO_OUTPUT, c.V4L2_BUF_TYPE_VIDEO_OUTPUT],
    [c.V4L2_CAP_VIDEO_OUTPUT_MPLANE, c.V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE],
  ],
  'memory-to-memory': [
    [c.V4L2_CAP_VIDEO_M2M, c.V4L2_BUF_TYPE_VIDEO_CAPTURE],
    [c.V4L2_CAP_VIDEO_M2M_MPLANE, c.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE],
  ],
  metadata: [[c.V4L2_CAP_META_CAPTURE, -1]],
  other: [[0, -1]],
} as const;

export class VideoDriver implements Driver {
  readonly controls: Controls;
  readonly capabilities: number;
  /** Those of the device's other nodes, which QUERYCAP mixes in. */
  siblingCapabilities = 0;
  format: Format | undefined;
  rectangles: NonNullable<FakeVideoNode['selections']>;
  /** In a media device: the way to start what is before it, what that sends, and whether a linked node is idle. */
  pipeline: { start(): () => void; input(): Format | undefined; hasIdleNode(): boolean } | undefined;
  /** Reads the controls of the other entities of its media device. */
  controlOf: FakeCapture['control'] = () => {
    throw new RangeError('Only a node in a fake media device can read the controls of an entity');
  };
  private readonly inputs: Inputs;
  private readonly bufferType: number;
  private rate: Rate;
  private readonly queue: BufferQueue;
  /** On a memory-to-memory node: what answers for the formats of its output queue. */
  private readonly output: VideoDriver | undefined;

  constructor(
    private readonly host: Host,
    readonly spec: FakeVideoNode,
    private readonly busInfo: string,
  ) {
    const variants = roles[spec.role ?? 'capture'];
    const [capability, bufferType] = (spec.multiPlanar ? variants[1] : undefined) ?? variants[0];
    this.capabilities = capability | c.V4L2_CAP_STREAMING | (spec.mediaCentric ? c.V4L2_CAP_IO_MC : 0);
    this.bufferType = bufferType;
    this.controls = new Controls(host, spec);
    this.inputs = new Inputs(spec);
    const { outputFormats: formats, multiPlanar } = spec;
    const format = spec.format === null ? null : undefined;
    this.output =
      formats && new VideoDriver(host, { type: 'video', role: 'output', multiPlanar, formats, format }, busInfo);
    const first = this.firstFormat();
    const declared = spec.format?.planes?.map((plane) => ({ bytesPerLine: 0, sizeImage: 0, ...plane }));
    this.format = first && { ...first, planes: declared ?? this.planes(first) };
    const frame = whole(first ?? { width: 0, height: 0 });
    this.rectangles = {
      ...(spec.crops && { crop: frame }),
      ...(spec.scales && { compose: frame }),
      ...spec.selections,
    };
    this.rate = new Rate(this.offers, this.offers.firstInterval(this.context('active'), first));
    this.queue = new BufferQueue(host, {
      spec,
      bufferType,
      format: () => this.format ?? refuse('EINVAL'),
      interval: () => this.rate.reported,
      paint: spec.scene ? paintScene(spec.scene, spec.controls ?? [], this.controls.read) : (spec.paint ?? paintBars),
      startPipeline: () => this.startPipeline(),
      isOnHold: () => this.offers.has('waits-for-linked-nodes') && Boolean(this.pipeline?.hasIdleNode()),
      control: (entity, id) => this.controlOf(entity, id),
      frameStarts: (sequence) =>
        this.controls.events.raise(eventTypes['frame-sync'], 0, 0, (to) => (to.frame_sync.frame_sequence = sequence)),
    });
  }

  get offers(): Offers {
    return this.inputs.current.offers;
  }

  get isStreaming(): boolean {
    return this.queue.isStreaming;
  }

  open(wake: () => void): File {
    const controls = this.controls.open(wake);
    const owner = { wake };
    return {
      handlers: {
        ...controls.handlers,
        ...this.formatHandlers(() => this.offers.has('owned-by-setter') && this.queue.claim(owner)),
        ...this.selectionHandlers(),
        ...(this.spec.role !== 'output' && this.inputs.handlers((commit) => this.changeInput(commit))),
        ...this.queue.handlers(owner),
      },
      isReady: (what) => (what === 'event' ? controls.isReady(what) : this.queue.isReadyFor(what)),
      mmap: (offset, length) => this.queue.mmap(offset, length),
      close: () => {
        controls.close();
        this.queue.release(owner);
      },
    };
  }

  unplug(): void {
    this.queue.release();
  }

  /** The formats that can store a bus code. A format that names no bus codes takes any. */
  formatsFor(busCode: number): readonly Listed[] | undefined {
    const suits = ({ busCodes }: Listed): boolean =>
      !busCode || (busCodes?.some((code) => codeValue(code) === busCode) ?? true);
    return this.offers.listed(this.context('active'))?.filter(suits);
  }

  private startPipeline(): () => void {
    // Here the error reaches whoever starts the stream. In a frame's timer it would reach nobody.
    if (this.spec.scene && this.format) layoutFor(this.format);
    return this.pipeline?.start() ?? (() => undefined);
  }

  private context(which: FakeContext['which']): FakeContext {
    return { which, control: this.controls.read };
  }

  /** A receiver that does not scale has the size of its timings or its standard, whatever is asked. */
  private withSignal(format: Format, isFixed = !this.spec.scales): Format {
    const { receiver, decoder } = this.inputs.current;
    if (decoder && isFixed) return decoder.resize(format);
    return receiver && isFixed ? { ...format, width: receiver.width, height: receiver.height } : format;
  }

  private firstFormat(): Format | undefined {
    const format = this.offers.first(this.context('active'));
    return format && this.withSignal(format, true);
  }

  private store(format: Format): void {
    this.format = format;
    // Without a scaler, the crop is what made the format.
    const keeps = (target: string): boolean => target === 'crop' && Boolean(this.spec.crops) && !this.spec.scales;
    for (const target of ['crop', 'compose'] as const)
      if (this.rectangles[target] && !keeps(target)) this.rectangles = { ...this.rectangles, [target]: whole(format) };
  }

  private changeInput(commit: () => void): void {
    if (this.queue.isBusy) refuse('EBUSY');
    commit();
    const format = this.firstFormat();
    if (format) this.store({ ...format, planes: this.planes(format) });
    this.rate = new Rate(this.offers, this.offers.firstInterval(this.context('active'), format));
  }

  private selectionHandlers(): Handlers {
    const { crops, scales } = this.spec;
    const targetOf = (to: ArgumentOf<'VIDIOC_G_SELECTION'>): 'crop' | 'compose' =>
      (['crop', 'compose'] as const).find((name) => names.selectionTarget.value(name) === to.target) ??
      refuse('EINVAL');
    const set: Handlers['VIDIOC_S_SELECTION'] = (to) => {
      const target = targetOf(to);
      const format = ((target === 'crop' ? crops : scales) && this.format) || refuse('EINVAL');
      if (this.queue.isBusy) refuse('EBUSY');
      const bounds = target === 'crop' ? (this.pipeline?.input() ?? this.inputs.current.receiver ?? format) : format;
      this.rectangles = { ...this.rectangles, [target]: fitInside(to.r, bounds) };
      Object.assign(to.r, this.rectangles[target]);
    };
    return {
      ...(Object.keys(this.rectangles).length > 0 && {
        VIDIOC_G_SELECTION: (to) => Object.assign(to.r, this.rectangles[targetOf(to)] ?? refuse('EINVAL')),
      }),
      ...((crops || scales) && { VIDIOC_S_SELECTION: set }),
    };
  }

  private planes(format: Format): Format['planes'] {
    return planesOf(format).slice(0, this.spec.multiPlanar ? undefined : 1);
  }

  private checkType({ type }: { type: number }): void {
    if (type !== this.bufferType) refuse('EINVAL');
  }

  private answer(to: ArgumentOf<'VIDIOC_S_FMT'>, which: FakeContext['which']): Format {
    if (!this.offers.listed(this.context(which)) && !this.format) refuse('ENOTTY');
    if (this.offers.has('fixed-format')) refuse('ENOTTY');
    this.checkType(to);
    if (which === 'active' && this.queue.isBusy) refuse('EBUSY');
    const request = readNodeFormat(to);
    const active = (): Format => this.format ?? refuse('EINVAL');
    const broken = which === 'try' && brokenTrial(this.offers, { request, empty: EMPTY_FORMAT, active });
    if (broken) {
      writeNodeFormat(to, broken);
      return broken;
    }
    const fitted = this.withSignal(this.offers.fit(this.context(which), request));
    const { planes, ...adjusted } = this.offers.adjust(this.context(which), { ...fitted, planes: undefined }, request);
    const format = { ...adjusted, planes: planes ?? this.planes(adjusted) };
    writeNodeFormat(to, format);
    return format;
  }

  private formatHandlers(claim: () => unknown): Handlers {
    const own = { ...this.listHandlers(), ...this.settingHandlers(claim) };
    if (!this.output) return own;
    const { bufferType } = this.output;
    const other = this.output.formatHandlers(claim);
    const byQueue = (to: { type: number }): Handlers => (to.type === bufferType ? other : own);
    // A call for sizes or intervals names no queue, so it goes to the one that lists the format.
    const byFormat = (to: { pixel_format: number }): Handlers =>
      this.formatsFor(0)?.some(({ code }) => code === to.pixel_format) ? own : other;
    return {
      ...own,
      VIDIOC_ENUM_FMT: (to, more) => byQueue(to).VIDIOC_ENUM_FMT?.(to, more),
      VIDIOC_G_FMT: (to, more) => byQueue(to).VIDIOC_G_FMT?.(to, more),
      VIDIOC_TRY_FMT: (to, more) => byQueue(to).VIDIOC_TRY_FMT?.(to, more),
      VIDIOC_S_FMT: (to, more) => byQueue(to).VIDIOC_S_FMT?.(to, more),
      VIDIOC_ENUM_FRAMESIZES: (to, more) => byFormat(to).VIDIOC_ENUM_FRAMESIZES?.(to, more),
      VIDIOC_ENUM_FRAMEINTERVALS: (to, more) => byFormat(to).VIDIOC_ENUM_FRAMEINTERVALS?.(to, more),
    };
  }

  private listHandlers(): Handlers {
    const { spec, host } = this;
    return {
      VIDIOC_QUERYCAP: (to) => {
        Object.assign(to, {
          driver: spec.driver ?? 'fake',
          card: spec.card ?? spec.name ?? 'Fake camera',
          bus_info: spec.busInfo ?? this.busInfo,
        });
        to.version = versionNumber(spec.version ?? host.version);
        to.device_caps = this.capabilities;
        to.capabilities = (this.capabilities | this.siblingCapabilities | c.V4L2_CAP_DEVICE_CAPS) >>> 0;
      },
      VIDIOC_ENUM_FMT: (to) => {
        this.checkType(to);
        const {
          code,
          flags,
          description = codeName(code),
        } = this.offers.entry(this.formatsFor(spec.mediaCentric ? to.mbus_code : 0), to.index);
        to.pixelformat = code;
        to.flags = flags ?? (isCompressed(codeName(code)) ? c.V4L2_FMT_FLAG_COMPRESSED : 0);
        if (typeof description === 'string') to.description = description;
        else to.bytes.set(description.subarray(0, 32), ioctls.VIDIOC_ENUM_FMT.struct.offsets(host.abi).description);
      },
      VIDIOC_ENUM_FRAMESIZES: (to) => {
        const size = this.offers.entry(this.offers.sizes(this.context('active'), to.pixel_format), to.index);
        if (size.type === 'discrete') {
          to.type = c.V4L2_FRMSIZE_TYPE_DISCRETE;
          Object.assign(to.discrete, { width: size.width, height: size.height });
          return;
        }
        to.type = size.type === 'stepwise' ? c.V4L2_FRMSIZE_TYPE_STEPWISE : c.V4L2_FRMSIZE_TYPE_CONTINUOUS;
        const { minWidth: min_width, maxWidth: max_width, minHeight: min_height, maxHeight: max_height } = size;
        const [step_width, step_height] = size.type === 'range' ? [1, 1] : [size.stepWidth, size.stepHeight];
        Object.assign(to.stepwise, { min_width, max_width, step_width, min_height, max_height, step_height });
      },
      VIDIOC_ENUM_FRAMEINTERVALS: (to) => {
        const interval = this.offers.entry(
          this.offers.intervals(this.context('active'), to.pixel_format, to),
          to.index,
        );
        const types = {
          discrete: c.V4L2_FRMIVAL_TYPE_DISCRETE,
          stepwise: c.V4L2_FRMIVAL_TYPE_STEPWISE,
          continuous: c.V4L2_FRMIVAL_TYPE_CONTINUOUS,
        };
        to.type = this.offers.has('untyped-intervals') ? 0 : types[interval.type];
        if (interval.type === 'discrete')
          Object.assign(to.discrete, { numerator: interval.numerator, denominator: interval.denominator });
        else for (const key of ['min', 'max', 'step'] as const) Object.assign(to.stepwise[key], interval[key]);
      },
    };
  }

  private settingHandlers(claim: () => unknown): Handlers {
    return {
      VIDIOC_G_FMT: (to) => {
        this.checkType(to);
        writeNodeFormat(to, this.format ?? refuse('ENOTTY'));
      },
      VIDIOC_TRY_FMT: (to) => this.answer(to, 'try'),
      VIDIOC_S_FMT: (to) => {
        claim();
        const format = this.answer(to, 'active');
        this.store(format);
        this.rate.resize(this.context('active'), format);
      },
      VIDIOC_G_PARM: (to) => {
        Object.assign(to.parm.capture.timeperframe, this.rate.get());
        this.checkType(to);
        to.parm.capture.capability = c.V4L2_CAP_TIMEPERFRAME;
      },
      VIDIOC_S_PARM: (to) => {
        claim();
        this.rate.get();
        this.checkType(to);
        if (this.queue.isStreaming) refuse('EBUSY');
        const { numerator, denominator } = to.parm.capture.timeperframe;
        Object.assign(
          to.parm.capture.timeperframe,
          this.rate.set(this.context('active'), this.format, { numerator, denominator }),
        );
        to.parm.capture.capability = c.V4L2_CAP_TIMEPERFRAME;
      },
    };
  }
}
