/**
 * If the bounds cross, `min` wins.
 *
 * @internal
 */
export const clamp = (value: number, min: number, max: number): number => Math.max(Math.min(value, max), min);

export function mean(values: ArrayLike<number> & Iterable<number>): number {
  let sum = 0;
  for (const value of values) sum += value;
  return sum / values.length;
}

/** The value that a share of the sorted values lie below. */
export const percentile = (sorted: ArrayLike<number>, share: number): number =>
  sorted[Math.round(share * (sorted.length - 1))] ?? 0;
