import type { Kernel } from '@rx-v4l2/ioctl';

/**
 * The options of {@link withVideoNode}, {@link withSubdev} and {@link withMedia}. Each of those makes a *scope*, which
 * keeps a device open for as long as its subscription lasts.
 */
export interface ScopeOptions {
  /**
   * What to send system calls to. The default is Linux. Pass a fake from `@rx-v4l2/testing` to run without hardware.
   */
  readonly kernel?: Kernel;
  /**
   * Which requests to the driver run on Node's thread pool, so that they cannot block the event loop.
   *
   * With `'slow'`, the default, those are the requests that can wait on hardware, such as setting a format or a
   * control. On a webcam, even trying a format or describing a control goes over USB, so those count too. Other
   * queries, such as the lists of formats and sizes, are made synchronously.
   *
   * With `'all'`, those queries use the thread pool too, at many times their cost. That helps if another process may be
   * making slow requests to the same device, since a query then has to wait for the driver's lock.
   */
  readonly offload?: 'slow' | 'all';
  /**
   * Is called if undoing a change or stopping a stream fails after the subscriber has unsubscribed, when there is no
   * one left to give the error to. The default emits a process warning.
   */
  readonly onTeardownError?: (error: Error) => void;
}
