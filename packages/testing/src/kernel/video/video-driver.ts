import type { Format } from '@rx-v4l2/core';
import { codeName, codeValue, constants as c, ioctls, readNodeFormat, writeNodeFormat } from '@rx-v4l2/ioctl';
import type { FakeContext, FakeVideoNode } from '../../declare/types';
import { Controls } from '../controls';
import { refuse, versionNumber, type ArgumentOf, type Driver, type File, type Handlers, type Host } from '../driver';
import { eventTypes } from '../events';
import { Offers, type Listed } from '../offers';
import { Rate } from '../rate';
import { BufferQueue } from './buffer-queue';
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
  readonly offers: Offers;
  readonly capabilities: number;
  /** Those of the device's other nodes, which QUERYCAP mixes in. */
  siblingCapabilities = 0;
  format: Format | undefined;
  startPipeline: () => () => void = () => () => undefined;
  private readonly bufferType: number;
  private readonly rate: Rate;
  private readonly queue: BufferQueue;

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
    this.offers = new Offers(spec);
    const first = this.offers.first(this.context('active'));
    const declared = spec.format?.planes?.map((plane) => ({ bytesPerLine: 0, sizeImage: 0, ...plane }));
    this.format = first && { ...first, planes: declared ?? this.planes(first) };
    this.rate = new Rate(this.offers, this.offers.firstInterval(this.context('active'), first));
    this.queue = new BufferQueue(host, {
      spec,
      bufferType,
      format: () => this.format ?? refuse('EINVAL'),
      interval: () => this.rate.reported,
      startPipeline: () => this.startPipeline(),
      frameStarts: (sequence) =>
        this.controls.events.raise(eventTypes['frame-sync'], 0, 0, (to) => (to.frame_sync.frame_sequence = sequence)),
    });
  }

  open(wake: () => void): File {
    const controls = this.controls.open(wake);
    const owner = { wake };
    return {
      handlers: {
        ...controls.handlers,
        ...this.listHandlers(),
        ...this.settingHandlers(),
        ...this.queue.handlers(owner),
      },
      isReady: (what) => (what === 'frame' ? this.queue.isReady : controls.isReady(what)),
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

  private context(which: FakeContext['which']): FakeContext {
    return { which, control: this.controls.read };
  }

  private planes(format: Format): Format['planes'] {
    return planesOf(format).slice(0, this.spec.multiPlanar ? undefined : 1);
  }

  private checkType({ type }: { type: number }): void {
    if (type !== this.bufferType) refuse('EINVAL');
  }

  private answer(to: ArgumentOf<'VIDIOC_S_FMT'>, which: FakeContext['which']): Format {
    if (!this.spec.formats && !this.format) refuse('ENOTTY');
    if (this.offers.has('fixed-format')) refuse('ENOTTY');
    this.checkType(to);
    if (which === 'active' && this.queue.isBusy) refuse('EBUSY');
    const request = readNodeFormat(to);
    const fitted = this.offers.fit(this.context(which), request);
    const { planes, ...adjusted } = this.offers.adjust(this.context(which), { ...fitted, planes: undefined }, request);
    const format = { ...adjusted, planes: planes ?? this.planes(adjusted) };
    writeNodeFormat(to, format);
    return format;
  }

  private listHandlers(): Handlers {
    const { spec, offers, host } = this;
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
        } = offers.entry(this.formatsFor(spec.mediaCentric ? to.mbus_code : 0), to.index);
        to.pixelformat = code;
        to.flags = flags ?? (isCompressed(codeName(code)) ? c.V4L2_FMT_FLAG_COMPRESSED : 0);
        if (typeof description === 'string') to.description = description;
        else to.bytes.set(description.subarray(0, 32), ioctls.VIDIOC_ENUM_FMT.struct.offsets(host.abi).description);
      },
      VIDIOC_ENUM_FRAMESIZES: (to) => {
        const size = offers.entry(offers.sizes(this.context('active'), to.pixel_format), to.index);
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
        const interval = offers.entry(offers.intervals(this.context('active'), to.pixel_format, to), to.index);
        const types = {
          discrete: c.V4L2_FRMIVAL_TYPE_DISCRETE,
          stepwise: c.V4L2_FRMIVAL_TYPE_STEPWISE,
          continuous: c.V4L2_FRMIVAL_TYPE_CONTINUOUS,
        };
        to.type = offers.has('untyped-intervals') ? 0 : types[interval.type];
        if (interval.type === 'discrete')
          Object.assign(to.discrete, { numerator: interval.numerator, denominator: interval.denominator });
        else for (const key of ['min', 'max', 'step'] as const) Object.assign(to.stepwise[key], interval[key]);
      },
    };
  }

  private settingHandlers(): Handlers {
    return {
      VIDIOC_G_FMT: (to) => {
        this.checkType(to);
        writeNodeFormat(to, this.format ?? refuse('ENOTTY'));
      },
      VIDIOC_TRY_FMT: (to) => this.answer(to, 'try'),
      VIDIOC_S_FMT: (to) => {
        this.format = this.answer(to, 'active');
        this.rate.resize(this.context('active'), this.format);
      },
      VIDIOC_G_PARM: (to) => {
        Object.assign(to.parm.capture.timeperframe, this.rate.get());
        this.checkType(to);
        to.parm.capture.capability = c.V4L2_CAP_TIMEPERFRAME;
      },
      VIDIOC_S_PARM: (to) => {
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
