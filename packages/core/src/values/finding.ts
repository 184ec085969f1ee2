import type { Format } from '@rx-v4l2/ioctl';

/** One end of a link, with what it carries. */
export interface LinkEnd {
  /** The entity's name. */
  readonly entity: string;
  /** The pad's index. */
  readonly pad: number;
  /** 0 unless the entity routes streams. */
  readonly stream: number;
  /** Absent if it is not known. */
  readonly format?: Format;
}

/** A reason why a pipeline would not start. */
export interface Finding {
  /** An `error` stops the stream. A `warning` stops it on some drivers, or spoils the picture. An `unknown` could not be checked. */
  readonly severity: 'error' | 'warning' | 'unknown';
  /**
   * What is wrong: two ends differ, a stream or a pad is not fed, no sensor is reached, a format is not known, a block
   * is set to do what no hardware does, or a sensor no longer sends the format that it is set to.
   */
  readonly problem:
    | 'mismatch'
    | 'unrouted-stream'
    | 'unconnected-pad'
    | 'no-source'
    | 'unknown-format'
    | 'impossible-conversion'
    | 'stale-format';
  /** The link's upstream end, or a block's output. Absent if the finding is about a lone sink pad. */
  readonly source?: LinkEnd;
  /** The link's downstream end, or a block's input. Absent if the finding is about a lone source pad. */
  readonly sink?: LinkEnd;
  /** The fields that differ. */
  readonly fields: readonly (keyof Format)[];
  /** The capture nodes that it concerns, by entity name. */
  readonly nodes: readonly string[];
  /** All of the above in a sentence. */
  readonly message: string;
}
