import type { Offer } from '../values/types';

/** The name of one of the {@link Constraints}. */
export type ConstraintName = 'code' | 'width' | 'height' | 'aspectRatio' | 'frameRate';

/**
 * The error for when a device offers nothing that meets the required constraints. It says which constraint could not be
 * met, and what the device offers that comes nearest.
 */
export class OverconstrainedError extends Error {
  /** Always `'OverconstrainedError'`. */
  override readonly name = 'OverconstrainedError';
  /** Always `'overconstrained'`, so that one `switch` on `kind` can serve for all of the library's errors. */
  readonly kind = 'overconstrained';
  /** A description of each setting that was changed on the way and could not be put back. Empty if all is as it was. */
  readonly leftChanged: readonly string[] = [];

  /** Makes one, for an operator of your own that finds nothing to emit. */
  constructor(
    message: string,
    /** The constraint that ruled out the last candidates. As in `getUserMedia`, it is `''` if none is to blame. */
    readonly constraint: ConstraintName | '',
    /** What the device offers that comes nearest to meeting that constraint, the nearest first. */
    readonly nearest: readonly Offer[] = [],
  ) {
    super(message);
  }
}
