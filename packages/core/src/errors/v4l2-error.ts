import type { Finding } from '../values/finding';

/** What went wrong, in terms that a program can act on. */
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
  Partial<Pick<V4l2Error, 'request' | 'findings'>>;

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
  /** What to switch on. */
  readonly kind: V4l2ErrorKind;
  /** The errno's name, such as `'EBUSY'`. */
  readonly code: string;
  /** Negative, as in Node's own errors. */
  readonly errno: number;
  /** Such as `'open'` or `'ioctl'`. */
  readonly syscall: string;
  /** The device node. */
  readonly path: string;
  /** The ioctl's name, if it was one. */
  readonly request: string | undefined;
  /** For `broken-pipeline`: what `checkPipeline` found. */
  readonly findings: readonly Finding[];
  /** What a failed apply could not put back. Empty if all is as it was. */
  readonly leftChanged: readonly string[] = [];

  /** For tests that need to throw one. */
  constructor(message: string, details: V4l2ErrorDetails) {
    super(message);
    this.kind = details.kind;
    this.code = details.code;
    this.errno = details.errno;
    this.syscall = details.syscall;
    this.path = details.path;
    this.request = details.request;
    this.findings = details.findings ?? [];
  }
}
