import type { Code, Format, NameOf } from '@rx-v4l2/ioctl';
import type { Fraction, Rectangle, Route } from '../values/types';

/** What a media device says of itself. */
export interface MediaInfo {
  /** Such as `'vimc'`. */
  readonly driver: string;
  /** The product's name. */
  readonly model: string;
  /** Often empty. */
  readonly serial: string;
  /** Where it is attached. */
  readonly busInfo: string;
  /** In the driver's own numbering. */
  readonly hardwareRevision: number;
  /** The driver's version, which for most is the kernel's. */
  readonly version: string;
}

/** What one stream on a pad is set to. Each part is absent if the driver does not have it. */
export interface StreamState {
  /** 0 unless the entity routes streams. */
  readonly stream: number;
  /** The active format. */
  readonly format?: Format;
  /** The active frame interval. */
  readonly interval?: Fraction;
  /** The active rectangles. */
  readonly selections?: Readonly<Partial<Record<NameOf<'selectionTarget'>, Rectangle>>>;
}

/** Where data enters or leaves an entity. */
export interface EntityPad {
  /** Its number within the entity. */
  readonly index: number;
  /** Data enters at a sink and leaves at a source. */
  readonly direction: 'sink' | 'source';
  /** Nothing streams through the entity unless this pad has an enabled link. */
  readonly mustConnect: boolean;
  /** From `inspect()`. A video node's format is on its one pad. */
  readonly streams?: readonly StreamState[];
}

/** A part of a camera: a sensor, a receiver, a scaler, a video node. */
export interface Entity {
  /** The kernel's number for it. */
  readonly id: number;
  /** Unique. If the driver gives two entities one name, the later has ` #id` added. */
  readonly name: string;
  /** `other` is a connector, or a node of another API. */
  readonly type: 'subdev' | 'video' | 'other';
  /** What it does, such as `'cam-sensor'` or `'proc-video-scaler'`. */
  readonly function: NameOf<'entityFunction'>;
  /** Its device node, if it has one. */
  readonly path?: string;
  /** The device numbers of a node that it has, but that is not in this `/dev`, as happens in a container. */
  readonly missingNode?: string;
  /** In order of index. */
  readonly pads: readonly EntityPad[];
  /** From `inspect()`, if it has a routing table. */
  readonly routes?: readonly Route[];
  /** From `inspect()`, on a media-centric video node: the pixel formats that suit the bus code now feeding it. */
  readonly pixelFormats?: readonly Code[];
}

/** A pad, by its entity's name. */
export interface PadAddress {
  /** The entity's name. */
  readonly entity: string;
  /** The pad's index. */
  readonly pad: number;
}

/** A stream on a pad, by its entity's name. */
export interface StreamAddress extends PadAddress {
  /** 0 unless the entity routes streams. */
  readonly stream: number;
}

/** A link, and the state to put it in. */
export interface LinkSetting {
  /** Its upstream end. */
  readonly source: PadAddress;
  /** Its downstream end. */
  readonly sink: PadAddress;
  /** Whether data flows. */
  readonly enabled: boolean;
}

/** A connection from a source pad to a sink pad. */
export interface Link extends LinkSetting {
  /** It cannot be switched. */
  readonly immutable: boolean;
  /** It can be switched while streaming. */
  readonly dynamic: boolean;
}

/** A media device's graph, as plain data. */
export interface Topology {
  /** The device itself. */
  readonly info: MediaInfo;
  /** In the kernel's order. */
  readonly entities: readonly Entity[];
  /** Data links only. */
  readonly links: readonly Link[];
}
