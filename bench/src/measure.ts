import type { Kernel } from '@rx-v4l2/core';
import { linuxKernel } from '@rx-v4l2/ioctl';

export const median = (values: readonly number[]): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;

export const mean = (values: readonly number[]): number => values.reduce((sum, value) => sum + value) / values.length;

export const round = (value: number): number => Number(value.toPrecision(3));

export async function time(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export async function repeat<T>(count: number, work: () => T | Promise<T>): Promise<T[]> {
  const results: T[] = [];
  while (results.length < count) results.push(await work());
  return results;
}

export async function countIoctls(work: (options: { kernel: Kernel }) => Promise<unknown>): Promise<number> {
  let count = 0;
  const kernel: Kernel = {
    ...linuxKernel,
    ioctl: (...call) => (count++, linuxKernel.ioctl(...call)),
    ioctlAsync: (...call) => (count++, linuxKernel.ioctlAsync(...call)),
  };
  await work({ kernel });
  return count;
}

/** With a target, the line also says whether the figure is within it. */
export function report(what: string, value: number, detail = '', target?: number): void {
  const verdict = target === undefined ? '' : `${value <= target ? 'meets' : 'MISSES'} ${target}`;
  console.log(
    `${what.padEnd(58)}${String(Number.isInteger(value) ? value : round(value)).padStart(7)}  ${verdict.padEnd(12)}${detail}`.trimEnd(),
  );
}

export function nodeNamed(name: string): string {
  const node = linuxKernel.nodes().find((one) => one.name === name);
  if (!node) throw new Error(`There is no ${name}. Run this with \`pnpm bench\`.`);
  return node.path;
}
