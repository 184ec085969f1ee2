// The command tells errors apart by their kind. One that has none is a bug, and gets a stack trace.
import type { OverconstrainedError, V4l2Error } from '@rx-v4l2/core';
import type { PictureError } from '@rx-v4l2/picture';
import type { LoadError } from '@rx-v4l2/testing';
import type { Failure, UsageError } from './terminal';

type Kind = (V4l2Error | OverconstrainedError | PictureError | LoadError | UsageError | Failure)['kind'];

export function errorKind(error: unknown): Kind | undefined {
  const { kind, name } = (error ?? {}) as { kind?: Kind; name?: string };
  // The library refuses a bad name or number with a plain RangeError, and all of those come from the arguments.
  return kind ?? (name === 'RangeError' ? 'usage' : undefined);
}
