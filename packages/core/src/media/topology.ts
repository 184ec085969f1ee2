import type { Code, Format, NameOf } from '@rx-v4l2/ioctl';
import type { Fraction, Rectangle, Route } from '../values/types';

/** What the driver says about a media device, one of the `/dev/media*` devices. */
export interface MediaInfo {
  /** The driver's name, such as `'vimc'`. */
  readonly driver: string;
  /** The product's name. */
  readonly model: string;
  /** The serial number, which is often empty. */
  readonly serial: string;
  /** Where the device is attached, such as `'platform:vimc.0'`. */
  readonly busInfo: string;
  /** The hardware's revision, in the driver's own numbering. */
  readonly hardwareRevision: number;
  /** The driver's version, which for most is the kernel's. */
  readonly version: string;
}

/** What one stream on a pad is set to. Each part is absent if the driver does not have it. */
export interface StreamState {
  /** The stream's number on the pad. It is 0 unless the entity carries several streams. */
  readonly stream: number;
  /** The active format. */
  readonly format?: Format;
  /** The seconds from one frame to the next. */
  readonly interval?: Fraction;
  /** The rectangles by name, such as `crop`, the part of the picture that is kept. */
  readonly selections?: Readonly<Partial<Record<NameOf<'selectionTarget'>, Rectangle>>>;
}

/** A *pad*: a numbered point at which data enters or leaves an entity. */
export interface EntityPad {
  /** Its number within the entity. */
  readonly index: number;
  /** Data enters at a sink and leaves at a source. */
  readonly direction: 'sink' | 'source';
  /** Whether the kernel refuses to start a stream through the entity unless this pad has an enabled link. */
  readonly mustConnect: boolean;
  /**
   * What each stream on the pad is set to. Only {@link MediaGraph.inspect} fills this in. A video node's format is
   * shown on its one pad.
   */
  readonly streams?: readonly StreamState[];
}

/**
 * An *entity*: one piece of a camera's hardware, such as a sensor, a receiver or a scaler, or a video node at which
 * frames reach memory.
 */
export interface Entity {
  /** The kernel's number for it. */
  readonly id: number;
  /** The driver's name for it, made unique: if two entities have the same name, the later has ` #` and its id added. */
  readonly name: string;
  /** Whether it is a sub-device or a video node. `other` is anything else, such as a connector or an audio device. */
  readonly type: 'subdev' | 'video' | 'other';
  /** What it does, such as `'cam-sensor'` or `'proc-video-scaler'`. */
  readonly function: NameOf<'entityFunction'>;
  /** The path of its device node, such as `'/dev/v4l-subdev0'`, if it has one. */
  readonly path?: string;
  /**
   * Present, in place of `path`, if the entity has a device node that is not in `/dev`, as happens in a container. It
   * gives the node's major and minor numbers.
   */
  readonly missingNode?: string;
  /** Its pads, in order of index. */
  readonly pads: readonly EntityPad[];
  /** Its routing table, if it has one. Only {@link MediaGraph.inspect} fills this in. */
  readonly routes?: readonly Route[];
  /**
   * On a media-centric video node: the pixel formats in which it can store the bus code that now feeds it. Only
   * {@link MediaGraph.inspect} fills this in.
   */
  readonly pixelFormats?: readonly Code[];
}

/** Names a pad, by its entity's name and its index. */
export interface PadAddress {
  /** The entity's name. */
  readonly entity: string;
  /** The pad's index. */
  readonly pad: number;
}

/** Names one stream on a pad. */
export interface StreamAddress extends PadAddress {
  /** The stream's number on the pad. It is 0 unless the entity carries several streams. */
  readonly stream: number;
}

/** A link, and the state to put it in. */
export interface LinkSetting {
  /** The pad at which data leaves one entity. */
  readonly source: PadAddress;
  /** The pad at which it enters the next. */
  readonly sink: PadAddress;
  /** Whether data flows. */
  readonly enabled: boolean;
}

/** A connection from a source pad to a sink pad. */
export interface Link extends LinkSetting {
  /** Whether the link is fixed, so that it cannot be enabled or disabled. */
  readonly immutable: boolean;
  /** Whether the link can be enabled or disabled while a stream is running. */
  readonly dynamic: boolean;
}

/** A media device's graph, as plain data. */
export interface Topology {
  /** What the driver says about the device itself. */
  readonly info: MediaInfo;
  /** The pieces of hardware, in the order in which the kernel lists them. */
  readonly entities: readonly Entity[];
  /** The links that carry data. The kernel's other kinds, such as that from a sensor to its lens, are left out. */
  readonly links: readonly Link[];
}
