import type { SubdevDriver } from '../subdev/subdev-driver';
import type { VideoDriver } from '../video/video-driver';

export interface EntityModel {
  readonly id: number;
  readonly name: string;
  readonly function: number;
  readonly driver: SubdevDriver | VideoDriver;
  readonly node?: { readonly major: number; readonly minor: number };
  readonly pads: PadModel[];
}

export interface PadModel {
  readonly entity: EntityModel;
  readonly index: number;
  readonly isSink: boolean;
  readonly mustConnect: boolean;
  readonly links: LinkModel[];
  readonly isExclusive: boolean;
  /** How many streams have started a pipeline that it is in. */
  starts: number;
}

export interface LinkModel {
  readonly source: PadModel;
  readonly sink: PadModel;
  /** All but the enabled bit. */
  readonly flags: number;
  enabled: boolean;
}
