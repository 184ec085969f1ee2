import type { Kernel } from '@rx-v4l2/ioctl';

/** The last argument of every scope. */
export interface ScopeOptions {
  /** Linux unless given. Pass a fake from `@rx-v4l2/testing` to run without hardware. */
  readonly kernel?: Kernel;
  /**
   * Which ioctls leave the event loop. `'slow'`, the default, is those that can wait on hardware. `'all'` adds queries
   * and enumerations, at many times their cost.
   */
  readonly offload?: 'slow' | 'all';
  /** Hears of a rollback or a stop that fails after its subscriber has left. The default is a process warning. */
  readonly onTeardownError?: (error: Error) => void;
}
