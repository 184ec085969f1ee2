/** A priority queue. Ranks compare item by item, lowest first; equal ranks leave in the order that they came. */
export class Heap<T> {
  private readonly entries: { rank: readonly number[]; order: number; value: T }[] = [];
  private pushed = 0;

  push(rank: readonly number[], value: T): void {
    let child = this.entries.push({ rank, order: this.pushed++, value }) - 1;
    while (child > 0 && this.promote(child, (child - 1) >> 1)) child = (child - 1) >> 1;
  }

  pop(): T | undefined {
    const [first] = this.entries;
    const last = this.entries.pop();
    if (last && last !== first) {
      this.entries[0] = last;
      for (let parent = 0; ;) {
        const left = 2 * parent + 1;
        const child = this.precedes(left + 1, left) ? left + 1 : left;
        if (!this.promote(child, parent)) break;
        parent = child;
      }
    }
    return first?.value;
  }

  private precedes(i: number, j: number): boolean {
    const a = this.entries[i];
    const b = this.entries[j];
    if (!a || !b) return false;
    const at = a.rank.findIndex((value, index) => value !== (b.rank[index] ?? 0));
    return at < 0 ? a.order < b.order : (a.rank[at] ?? 0) < (b.rank[at] ?? 0);
  }

  private promote(child: number, parent: number): boolean {
    const [a, b] = [this.entries[child], this.entries[parent]];
    if (!a || !b || !this.precedes(child, parent)) return false;
    this.entries[child] = b;
    this.entries[parent] = a;
    return true;
  }
}
