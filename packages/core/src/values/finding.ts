import type { Format } from '@rx-v4l2/ioctl';

/** One end of a link between two pads, with the format that it is set to. */
export interface LinkEnd {
  /** The entity's name. */
  readonly entity: string;
  /** The pad's index. */
  readonly pad: number;
  /** The stream's number on the pad. It is 0 unless the entity carries several streams. */
  readonly stream: number;
  /** The format at this end. Absent if it is not known. */
  readonly format?: Format;
}

/** One thing that {@link checkPipeline} found wrong with a pipeline, or could not check. */
export interface Finding {
  /**
   * How serious it is. An `error` keeps the stream from starting. A `warning` does so on some drivers, or spoils the
   * picture. An `unknown` is something that could not be checked.
   */
  readonly severity: 'error' | 'warning' | 'unknown';
  /**
   * What is wrong.
   *
   * - `mismatch`: the two ends of a link have formats that differ.
   * - `unrouted-stream`: the sink of a link expects a stream that its source does not send.
   * - `unconnected-pad`: a pad that must be connected has no enabled link.
   * - `no-source`: the enabled links lead to no sensor or other source of pictures.
   * - `unknown-format`: a format is not known, so it could not be compared.
   * - `impossible-conversion`: an entity is set to do what no hardware does, though its driver accepted the setting.
   * - `stale-format`: a sensor no longer sends the format that it is set to, as can happen when the picture is flipped.
   * - `idle-node`: the driver sends no frame until another video node, which has an enabled link, is streaming too.
   */
  readonly problem:
    | 'mismatch'
    | 'unrouted-stream'
    | 'unconnected-pad'
    | 'no-source'
    | 'unknown-format'
    | 'impossible-conversion'
    | 'stale-format'
    | 'idle-node';
  /** The link's upstream end, or a block's output. Absent if the finding is about a lone sink pad. */
  readonly source?: LinkEnd;
  /** The link's downstream end, or a block's input. Absent if the finding is about a lone source pad. */
  readonly sink?: LinkEnd;
  /** The properties of the two formats that differ, such as `'width'`. */
  readonly fields: readonly (keyof Format)[];
  /** The capture nodes that it concerns, by entity name. */
  readonly nodes: readonly string[];
  /** The finding as a sentence, to show to a person. */
  readonly message: string;
}
