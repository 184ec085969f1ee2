import { V4l2Error } from '@rx-v4l2/core';
import { lastValueFrom, toArray, type Observable } from 'rxjs';

export const isKind = (error: unknown, ...kinds: V4l2Error['kind'][]): error is V4l2Error =>
  error instanceof V4l2Error && kinds.includes(error.kind);

/** The answer, or `undefined` if the driver lacks or refuses the request. */
export async function ask<T>(question: Observable<T>): Promise<T | undefined> {
  try {
    return await lastValueFrom(question);
  } catch (error) {
    if (isKind(error, 'unsupported', 'invalid-argument')) return undefined;
    throw error;
  }
}

/** An enumeration: `undefined` for ENOTTY, and empty for EINVAL. */
export async function list<T>(enumeration: Observable<T>): Promise<T[] | undefined> {
  try {
    return await lastValueFrom(enumeration.pipe(toArray()));
  } catch (error) {
    if (isKind(error, 'unsupported')) return undefined;
    if (isKind(error, 'invalid-argument')) return [];
    throw error;
  }
}

/** One at a time: trials on one handle depend on their order. */
export async function mapInTurn<T, R>(items: readonly T[], map: (item: T, index: number) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (const [index, item] of items.entries()) results.push(await map(item, index));
  return results;
}
