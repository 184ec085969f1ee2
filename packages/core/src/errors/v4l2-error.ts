import type { Finding } from '../values/finding';

/**
 * What went wrong, in terms that a program can act on.
 *
 * - `unsupported`: the driver, the kernel or this operating system cannot do what was asked.
 * - `invalid-argument`: the driver refused the values, or the path is not the right kind of device.
 * - `busy`: the device is in use, usually because it is streaming.
 * - `read-only`: the sub-device or the control cannot be changed.
 * - `permission`: this user may not open the device, or the driver does not allow the request now.
 * - `not-found`: there is no such device.
 * - `disconnected`: the device was unplugged.
 * - `broken-pipeline`: a stream could not start, because the hardware that feeds it is not set up consistently.
 * - `no-signal`: a receiver, such as an HDMI input, sees no signal that it can take.
 * - `timeout`: no frame came in the time allowed.
 * - `driver-fault`: the driver did something that it should never do, such as give a list with no end.
 * - `io`: any other failure. The kernel's log (`dmesg`) may say more.
 */
export type V4l2ErrorKind =
  | 'unsupported'
  | 'invalid-argument'
  | 'busy'
  | 'read-only'
  | 'permission'
  | 'not-found'
  | 'disconnected'
  | 'broken-pipeline'
  | 'no-signal'
  | 'timeout'
  | 'driver-fault'
  | 'io';

/** The properties of a {@link V4l2Error}. */
export type V4l2ErrorDetails = Pick<V4l2Error, 'kind' | 'code' | 'errno' | 'syscall' | 'path'> &
  Partial<Pick<V4l2Error, 'request' | 'findings' | 'advice'>>;

/**
 * A failure from the kernel. Its message names the device, the request and what to do next.
 *
 * @example
 * ```ts
 * import { V4l2Error, withVideoNode } from '@rx-v4l2/core';
 *
 * withVideoNode('/dev/video0', (video) => video.frames()).subscribe({
 *   error: (error) => console.error(error instanceof V4l2Error && error.kind === 'busy' ? 'In use' : error),
 * });
 * ```
 */
export class V4l2Error extends Error {
  /** Always `'V4l2Error'`. */
  override readonly name = 'V4l2Error';
  /** What went wrong. Branch on this and not on `code`, since one errno can mean several things. */
  readonly kind: V4l2ErrorKind;
  /** The name of the kernel's error number (errno), such as `'EBUSY'`. */
  readonly code: string;
  /** The kernel's error number. It is negative, as in Node's own errors. */
  readonly errno: number;
  /** The operation that failed, such as `'open'` or `'ioctl'`. */
  readonly syscall: string;
  /** The path of the device, such as `'/dev/video0'`. */
  readonly path: string;
  /** The name of the request to the driver (the ioctl) that failed, such as `'VIDIOC_S_FMT'`, if there was one. */
  readonly request: string | undefined;
  /** The end of the message, without the device and the request, where the message begins with those. */
  readonly advice: string | undefined;
  /** For an error of the kind `broken-pipeline`: what {@link checkPipeline} found wrong. */
  readonly findings: readonly Finding[];
  /** A description of each setting that was changed on the way and could not be put back. Empty if all is as it was. */
  readonly leftChanged: readonly string[] = [];

  /** Makes one, for a test that needs to throw it. */
  constructor(message: string, details: V4l2ErrorDetails) {
    super(message);
    this.kind = details.kind;
    this.code = details.code;
    this.errno = details.errno;
    this.syscall = details.syscall;
    this.path = details.path;
    this.request = details.request;
    this.advice = details.advice;
    this.findings = details.findings ?? [];
  }
}
