// Version 3 is only an ES module, which the CommonJS build cannot load on Node 20.
import TinyQueue from 'tinyqueue';

interface Entry<T> {
  readonly rank: readonly number[];
  readonly order: number;
  readonly value: T;
}

function compare<T>(a: Entry<T>, b: Entry<T>): number {
  const at = a.rank.findIndex((term, index) => term !== (b.rank[index] ?? 0));
  if (at < 0) return a.order - b.order;
  return (a.rank[at] ?? 0) < (b.rank[at] ?? 0) ? -1 : 1;
}

/** A priority queue. Ranks compare item by item, lowest first; equal ranks leave in the order that they came. */
export class Heap<T> {
  private readonly queue = new TinyQueue<Entry<T>>([], compare);
  private pushed = 0;

  push(rank: readonly number[], value: T): void {
    this.queue.push({ rank, order: this.pushed++, value });
  }

  pop(): T | undefined {
    return this.queue.pop()?.value;
  }
}
