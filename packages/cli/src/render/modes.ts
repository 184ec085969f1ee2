import { printable, toFrameRate, type Fraction, type FrameInterval, type FrameSize, type Mode } from '@rx-v4l2/core';
import { columns } from '../terminal';

const rate = (interval: Fraction): number => Number(toFrameRate(interval).toFixed(3));

function showRates(intervals: readonly FrameInterval[]): string {
  const discrete = intervals
    .flatMap((interval) => (interval.type === 'discrete' ? rate(interval) : []))
    .sort((a, b) => b - a);
  const spans = intervals.flatMap((interval) =>
    interval.type === 'discrete' ? [] : `${rate(interval.max)} to ${rate(interval.min)}`,
  );
  return [...discrete, ...spans].join(', ') || 'unknown';
}

function showSize(size: FrameSize | undefined): string {
  if (!size) return 'unknown';
  if (size.type === 'discrete') return `${size.width}x${size.height}`;
  const step = size.type === 'stepwise' ? `, step ${size.stepWidth}x${size.stepHeight}` : '';
  return `${size.minWidth}x${size.minHeight} to ${size.maxWidth}x${size.maxHeight}${step}`;
}

function push<K, V>(groups: Map<K, V[]>, key: K, ...values: V[]): void {
  const group = groups.get(key) ?? [];
  groups.set(key, group);
  group.push(...values);
}

/** Packs names into lines of about 24 columns. */
function wrap(names: readonly string[]): string[] {
  const lines: string[] = [];
  for (const name of names) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + name.length < 24) lines[lines.length - 1] = `${last} ${name}`;
    else lines.push(name);
  }
  return lines;
}

/** Codes with the same sizes and rates share their rows. */
export function modeTable(modes: readonly Mode[]): string[] {
  const byCode = new Map<string, Mode[]>();
  for (const mode of modes) push(byCode, mode.code, mode);
  const byRows = new Map<string, string[]>();
  for (const [code, own] of byCode) {
    const bySize = new Map<string, FrameInterval[]>();
    for (const { size, interval } of own) push(bySize, showSize(size), ...(interval ? [interval] : []));
    const name = printable(code);
    push(
      byRows,
      JSON.stringify([...bySize].map(([size, intervals]) => [size, showRates(intervals)])),
      name.includes(' ') ? `'${name}'` : name,
    );
  }
  const body = [...byRows].flatMap(([json, codes], index) => {
    const [rows, names] = [JSON.parse(json) as string[][], wrap(codes)];
    const block = Array.from({ length: Math.max(rows.length, names.length) }, (_, line) => [
      names[line] ?? '',
      ...(rows[line] ?? []),
    ]);
    return index > 0 ? [[], ...block] : block;
  });
  return columns([['CODE', 'SIZE', 'FRAMES/S'], ...body]);
}
