import type { Offer } from '../values/types';

/** The name of a constraint. */
export type ConstraintName = 'code' | 'width' | 'height' | 'aspectRatio' | 'frameRate';

/** Nothing on offer meets the required constraints. */
export class OverconstrainedError extends Error {
  /** Always `'OverconstrainedError'`. */
  override readonly name = 'OverconstrainedError';
  /** What a failed apply could not put back. Empty if all is as it was. */
  readonly leftChanged: readonly string[] = [];

  /** For operators of your own that find nothing. */
  constructor(
    message: string,
    /** The constraint that removed the last candidates or, as in `getUserMedia`, `''` if none is to blame. */
    readonly constraint: ConstraintName | '',
    /** The nearest things on offer, nearest first. */
    readonly nearest: readonly Offer[] = [],
  ) {
    super(message);
  }
}
